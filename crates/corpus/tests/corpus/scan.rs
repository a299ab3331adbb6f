use ltcb_corpus::scan;

use crate::support::*;

fn listing(user: &UserFolder, paths: &[&str]) -> Vec<String> {
    let paths: Vec<_> = paths.iter().map(|path| user.path(path)).collect();
    let inputs = scan(&paths, &user.log).unwrap();
    inputs.iter().map(|input| format!("{}: {}", input.corpus, input.name)).collect()
}

#[test]
fn names_are_distinct_and_do_not_depend_on_the_order_given() {
    let user = UserFolder::new();
    for name in ["a/data/x", "a/data/sub/y", "b/data/x", "b/files/z", "loose"] {
        user.write(name, name);
    }
    let mut paths =
        ["b/data/", "loose", "a/data/x", "b/data/x", "a/data/sub/..", "b/files", "a/../loose"];
    let expected = ["a/data: sub/y", "a/data: x", "b/data: x", "b/files: z", "files: loose"];
    assert_eq!(listing(&user, &paths), expected);
    paths.reverse();
    assert_eq!(listing(&user, &paths), expected);
    assert_says(&user.log.text(), &["loose is named twice", "files/a/data/x and 1 more (counted"]);
    assert_eq!(listing(&user, &["b/files"]), ["files: z"]);
}

#[test]
fn a_missing_path_or_an_empty_folder_is_an_error() {
    let user = UserFolder::new();
    assert_refused(scan(&[user.path("gone")], &user.log), &["gone: "]);
    assert_refused(scan(&[user.path("")], &user.log), &["no readable files"]);
}

#[cfg(target_os = "linux")]
#[test]
fn odd_entries_are_reported() {
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::symlink;

    let user = UserFolder::new();
    user.write(r"data/caf\xe9", "spelt out");
    user.write("data/two\nlines", "");
    let at = |name: &[u8]| user.path("data").join(std::ffi::OsStr::from_bytes(name));
    std::fs::write(at(b"caf\xe9"), "Latin-1").unwrap();
    symlink(user.write("outside", "linked"), at(b"link")).unwrap();
    symlink(".", at(b"loop")).unwrap();
    symlink("self", at(b"self")).unwrap();
    symlink("gone", at(b"dangling")).unwrap();
    let _socket = std::os::unix::net::UnixListener::bind(at(b"socket")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(at(b"pipe")).status().unwrap().success());

    let expected: Files = &[
        (r"caf\\xe9", b"spelt out"),
        (r"caf\xe9", b"Latin-1"),
        ("link", b"linked"),
        (r"two\x0alines", b""),
    ];
    assert_holds(&scan(&[user.path("data")], &user.log).unwrap(), expected);
    let skipped = ["loop: a link that loops", "dangling: a link to nothing", "/self: "];
    assert_says(&user.log.text(), &skipped);
    assert_says(&user.log.text(), &["pipe: a pipe", "socket: a pipe", r"shown as caf\xe9"]);
    assert_refused(scan(&[at(b"pipe")], &user.log), &["not a regular file"]);
}
