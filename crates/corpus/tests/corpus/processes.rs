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

const DESK: &str = "LTCB_TEST_CHILD_DESK";

fn child(program: &Path, test: &str, desk: &Desk) -> Command {
    let mut command = Command::new(program);
    command.args(["--exact", &format!("processes::{test}")]).env_clear();
    command.env(DESK, desk.folder.path()).env("TMPDIR", desk.folder.path());
    command
}

fn assert_passes(command: &mut Command) {
    let output = command.output().unwrap();
    assert_says(&String::from_utf8_lossy(&output.stdout), &["ok. 1 passed"]);
}

/// Whether this is the child, run by a user whom permissions bind. If not, runs that child.
fn is_unprivileged_child(test: &str) -> bool {
    if std::env::var_os(DESK).is_some() {
        return true;
    }
    let desk = Desk::new();
    let mut command = child(&std::env::current_exe().unwrap(), test, &desk);
    if desk.folder.path().metadata().unwrap().uid() == 0 {
        const NOBODY: u32 = 65534;
        std::os::unix::fs::chown(desk.folder.path(), Some(NOBODY), None).unwrap();
        // The build folder may be closed to that user.
        let program = desk.path("tests");
        let copied = Command::new("cp").arg(command.get_program()).arg(&program).status();
        assert!(copied.unwrap().success());
        set_mode(&program, 0o755);
        command = child(&program, test, &desk);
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
    if !is_unprivileged_child("a_read_only_cache_serves_what_it_has") {
        return;
    }
    let desk = Desk::new();
    let files: Files = &[("a", b"kept"), ("b", b"never fetched")];
    desk.write("data.zip", zip(files));
    let kept = desk.manifest(&["data.zip"], &files[..1]);
    desk.fetch(&kept).unwrap();
    chmod_all("a-w", &desk.path("cache"));

    assert_holds(&desk.fetch(&kept).unwrap(), &files[..1]);
    assert_fails(desk.fetch(&desk.manifest(&["data.zip"], files)), &["read-only", "--cache"]);

    let sample = Manifest::find("sample").unwrap();
    let inputs = desk.fetch(&sample).unwrap();
    assert!(!inputs[0].path.starts_with(desk.path("cache")));
    assert_eq!(inputs[0].path.parent().unwrap(), desk.cache().folder(&sample));
    assert_eq!(desk.cache().verify(&sample, &desk.log).unwrap(), inputs);
    chmod_all("u+w", &desk.path("cache"));
}

#[test]
fn unreadable_files_are_reported() {
    if !is_unprivileged_child("unreadable_files_are_reported") {
        return;
    }
    let desk = Desk::new();
    desk.write("data/open", "text");
    desk.write("data/vault/inner", "text");
    let secret = desk.write("data/secret", "text");
    set_mode(&secret, 0);
    set_mode(&desk.path("data/vault"), 0);
    assert_holds(&scan(&[desk.path("data")], &desk.log).unwrap(), &[("open", b"text")]);
    assert_says(&desk.log.text(), &["data/secret: Permission", "data/vault: Permission"]);
    assert_refused(scan(&[secret], &desk.log), &["secret: Permission"]);
    assert_refused(scan(&[desk.path("data/vault")], &desk.log), &["vault: Permission"]);
    set_mode(&desk.path("data/vault"), 0o700);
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
        let Some(desk) = std::env::var_os(DESK).map(PathBuf::from) else { return false };
        let manifest = Manifest::find(desk.join("my.toml").to_str().unwrap()).unwrap();
        Cache::new(Some(desk.join("cache")), None, false)
            .fetch(&manifest, &Log::default())
            .unwrap();
        true
    }

    #[test]
    fn proxy_variables_hold() {
        if fetched_as_child() {
            return;
        }
        let files: Files = &[("a", b"text")];
        for (variable, exempt) in
            [("http_proxy", ""), ("ALL_PROXY", ""), ("HTTP_PROXY", "127.0.0.1")]
        {
            let desk = Desk::new();
            let [origin, proxy] = [(); 2].map(|()| Server::start(&zip(files), &[Reply::Honest]));
            desk.manifest(&[&origin.url()], files);
            let mut command =
                child(&std::env::current_exe().unwrap(), "downloads::proxy_variables_hold", &desk);
            assert_passes(command.env(variable, &proxy.base).env("NO_PROXY", exempt));
            let expected = match exempt {
                "" => (vec![origin.url()], vec![]),
                _ => (vec![], vec!["/data.zip".to_owned()]),
            };
            assert_eq!((proxy.targets(), origin.targets()), expected);
        }
    }

    #[test]
    fn a_killed_fetch_is_resumed() {
        if fetched_as_child() {
            return;
        }
        let files: Files = &[("a", &noise(9000))];
        let desk = Desk::new();
        let server = Server::start(&zip(files), &[Reply::StallAfter(4000), Reply::Honest]);
        let manifest = desk.manifest(&[&server.url()], files);
        let mut command =
            child(&std::env::current_exe().unwrap(), "downloads::a_killed_fetch_is_resumed", &desk);
        let mut fetch = command.stdout(Stdio::null()).spawn().unwrap();
        let half_way = || {
            let mut entries =
                fs::read_dir(desk.path("cache/partial")).into_iter().flatten().flatten();
            entries.any(|entry| entry.metadata().is_ok_and(|found| found.len() == 4000))
        };
        while !half_way() && fetch.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        fetch.kill().unwrap();
        fetch.wait().unwrap();

        assert!(!desk.cache().is_present(&manifest));
        assert_holds(&desk.fetch(&manifest).unwrap(), files);
        assert_eq!(server.ranges(), [0, 4000]);
    }
}
