//! Cases that need a process of their own: for its environment, its user, or to be killed.
//! Each test runs itself again as that process.

#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use ltcb_corpus::{Manifest, scan};

use crate::support::*;

const CHILD_FOLDER: &str = "LTCB_TEST_CHILD_FOLDER";

/// Runs the calling test, whose name its thread has, in a new process.
fn child(user: &UserFolder) -> Command {
    child_by(&std::env::current_exe().unwrap(), user)
}

fn child_by(program: &Path, user: &UserFolder) -> Command {
    let mut command = Command::new(program);
    command.args(["--exact", std::thread::current().name().unwrap()]).env_clear();
    command.env(CHILD_FOLDER, user.folder.path()).env("TMPDIR", user.folder.path());
    command
}

fn assert_passes(command: &mut Command) {
    let output = command.output().unwrap();
    assert_says(&String::from_utf8_lossy(&output.stdout), &["ok. 1 passed"]);
}

/// Whether this is the child, run by a user whom permissions bind. If not, runs that child.
fn is_unprivileged_child() -> bool {
    if std::env::var_os(CHILD_FOLDER).is_some() {
        return true;
    }
    let user = UserFolder::new();
    let mut command = child(&user);
    if user.folder.path().metadata().unwrap().uid() == 0 {
        const NOBODY: u32 = 65534;
        std::os::unix::fs::chown(user.folder.path(), Some(NOBODY), None).unwrap();
        // The build folder may be closed to that user.
        let program = user.path("tests");
        let copied = Command::new("cp").arg(command.get_program()).arg(&program).status();
        assert!(copied.unwrap().success());
        set_mode(&program, 0o755);
        command = child_by(&program, &user);
        command.uid(NOBODY).gid(NOBODY);
    }
    assert_passes(&mut command);
    false
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn chmod_all(change: &str, folder: &Path) {
    assert!(Command::new("chmod").args(["-R", change]).arg(folder).status().unwrap().success());
}

#[test]
fn a_read_only_cache_serves_what_it_has() {
    if !is_unprivileged_child() {
        return;
    }
    let user = UserFolder::new();
    let files: Files = &[("a", b"kept"), ("b", b"never fetched")];
    user.write("data.zip", zip(files));
    let kept = user.manifest(&["data.zip"], &files[..1]);
    user.fetch(&kept).unwrap();
    chmod_all("a-w", &user.path("cache"));

    assert_holds(&user.fetch(&kept).unwrap(), &files[..1]);
    assert_fails(user.get(&["data.zip"], files), &["read-only", "--cache"]);

    let sample = Manifest::find("sample").unwrap();
    let inputs = user.fetch(&sample).unwrap();
    assert!(!inputs[0].path.starts_with(user.path("cache")));
    assert_eq!(inputs[0].path.parent().unwrap(), user.cache().folder(&sample));
    assert_eq!(user.cache().verify(&sample, &user.log).unwrap(), inputs);
    chmod_all("u+w", &user.path("cache"));
}

#[test]
fn unreadable_files_are_reported() {
    if !is_unprivileged_child() {
        return;
    }
    let user = UserFolder::new();
    user.write("data/open", "text");
    user.write("data/vault/inner", "text");
    let secret = user.write("data/secret", "text");
    set_mode(&secret, 0);
    set_mode(&user.path("data/vault"), 0);
    assert_holds(&scan(&[user.path("data")], &user.log).unwrap(), &[("open", b"text")]);
    assert_says(&user.log.text(), &["data/secret: Permission", "data/vault: Permission"]);
    assert_refused(scan(&[secret], &user.log), &["secret: Permission"]);
    assert_refused(scan(&[user.path("data/vault")], &user.log), &["vault: Permission"]);
    set_mode(&user.path("data/vault"), 0o700);
}

#[cfg(feature = "download")]
mod downloads {
    use std::path::PathBuf;
    use std::process::Stdio;

    use ltcb_corpus::Cache;

    use super::*;
    use crate::server::{Reply, Server};

    /// In the child, fetches the parent's manifest.
    fn fetched_as_child() -> bool {
        let Some(user) = std::env::var_os(CHILD_FOLDER).map(PathBuf::from) else { return false };
        let manifest = Manifest::find(user.join("my.toml").to_str().unwrap()).unwrap();
        Cache::new(Some(user.join("cache")), None, false).fetch(&manifest, &()).unwrap();
        true
    }

    #[test]
    fn proxy_variables_hold() {
        if fetched_as_child() {
            return;
        }
        for (variable, exempt) in
            [("http_proxy", ""), ("ALL_PROXY", ""), ("HTTP_PROXY", "127.0.0.1")]
        {
            let user = UserFolder::new();
            let [origin, proxy] = [(); 2].map(|()| Server::start(&zip(TEXT), &[Reply::Correct]));
            user.manifest(&[&origin.url()], TEXT);
            assert_passes(child(&user).env(variable, &proxy.base).env("NO_PROXY", exempt));
            let expected = match exempt {
                "" => (vec![origin.url()], vec![]),
                _ => (vec![], vec!["/data.zip".to_owned()]),
            };
            assert_eq!((proxy.targets(), origin.targets()), expected);
        }
    }

    #[test]
    fn a_socks_proxy_is_used() {
        use std::io::{Read, Write};
        use std::net::{TcpListener, TcpStream};

        if fetched_as_child() {
            return;
        }
        let (user, origin) = (UserFolder::new(), Server::start(&zip(TEXT), &[Reply::Correct]));
        user.manifest(&[&origin.url()], TEXT);
        let proxy = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("socks5://{}", proxy.local_addr().unwrap());
        let (sender, relayed) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let (mut client, _) = proxy.accept()?;
            // A greeting with one method, and then a request for an IPv4 address and a port.
            client.read_exact(&mut [0; 3]).and_then(|()| client.write_all(&[5, 0]))?;
            client.read_exact(&mut [0; 10])?;
            client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
            sender.send(()).unwrap();
            let mut server = TcpStream::connect(origin.base.trim_start_matches("http://"))?;
            let (mut from, mut to) = (client.try_clone()?, server.try_clone()?);
            std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            std::io::copy(&mut server, &mut client)
        });
        assert_passes(child(&user).env("ALL_PROXY", address).env("NO_PROXY", ""));
        assert!(relayed.try_recv().is_ok());
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn only_https_needs_certificates() {
        if fetched_as_child() {
            return;
        }
        let (user, server) = (UserFolder::new(), Server::start(&zip(TEXT), &[Reply::Correct]));
        let mut command = child(&user);
        command.envs(["SSL_CERT_FILE", "SSL_CERT_DIR"].map(|name| (name, user.path("none"))));

        let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        user.manifest(&[&format!("https://{closed}/data.zip")], TEXT);
        let output = command.output().unwrap();
        let said = [output.stdout, output.stderr].concat();
        let said = String::from_utf8_lossy(&said);
        assert_says(&said, &["https needs certificates", "SSL_CERT_FILE"]);

        user.manifest(&[&server.url()], TEXT);
        assert_passes(&mut command);
    }

    #[test]
    fn a_killed_fetch_is_resumed() {
        if fetched_as_child() {
            return;
        }
        let files: Files = &[("a", &noise(9000))];
        let user = UserFolder::new();
        let server = Server::start(&zip(files), &[Reply::StallAfter(4000), Reply::Correct]);
        let manifest = user.manifest(&[&server.url()], files);
        let mut fetch = child(&user).stdout(Stdio::null()).spawn().unwrap();
        let half_way = || {
            let mut entries =
                fs::read_dir(user.path("cache/partial")).into_iter().flatten().flatten();
            entries.any(|entry| entry.metadata().is_ok_and(|found| found.len() == 4000))
        };
        while !half_way() && fetch.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        fetch.kill().unwrap();
        fetch.wait().unwrap();

        assert!(!user.cache().is_present(&manifest));
        assert_holds(&user.fetch(&manifest).unwrap(), files);
        assert_eq!(server.ranges(), [0, 4000]);
    }
}
