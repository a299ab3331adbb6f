use ltcb_corpus::{Input, Result, scan};
use ltcb_testkit::{Tool, needs};

use crate::support::*;

fn unpack(archive: &[u8], files: Files) -> Result<Vec<Input>> {
    unpack_in(&UserFolder::new(), archive, files)
}

fn empty_entry(kind: tar::EntryType) -> tar::Header {
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(kind);
    header.set_size(0);
    header
}

fn unpack_in(user: &UserFolder, archive: &[u8], files: Files) -> Result<Vec<Input>> {
    user.write("data.tar.gz", archive);
    user.get(&["data.tar.gz"], files)
}

#[test]
fn the_format_is_told_from_the_bytes_and_only_members_are_unpacked() {
    let wanted: Files = &[("a", b"first"), ("empty", b""), ("sub/a", b"second")];
    let held: Files = &[
        ("old/a", b"stale"),
        ("./top/sub/a", b"second"),
        ("README", b"unwanted"),
        ("top/a", b"first"),
        ("top/empty", b""),
    ];
    for archive in [zip(held), tar(held), gzip(&tar(held))] {
        let user = UserFolder::new();
        let inputs = unpack_in(&user, &archive, wanted).unwrap();
        assert_holds(&scan(&[inputs[0].path.parent().unwrap().into()], &user.log).unwrap(), wanted);
    }
    unpack(&gzip(b"text"), TEXT).unwrap();
}

#[test]
fn an_archive_cannot_choose_where_files_go() {
    for pack in [zip, tar] {
        let user = UserFolder::new();
        let absolute = user.path("absolute");
        let held: Files = &[(absolute.to_str().unwrap(), b"x"), ("../../../../a", b"text")];
        let inputs = unpack_in(&user, &pack(held), TEXT).unwrap();
        assert!(inputs[0].path.starts_with(user.path("cache")));
        assert!(!absolute.exists() && !user.path("a").exists());
    }
}

#[test]
fn a_link_is_not_a_member() {
    let user = UserFolder::new();
    let mut tar = tar::Builder::new(Vec::new());
    let mut header = empty_entry(tar::EntryType::Symlink);
    tar.append_link(&mut header, "a", user.write("outside", "text")).unwrap();
    let outcome = unpack_in(&user, &tar.into_inner().unwrap(), TEXT);
    assert_fails(outcome, &["a: expected 4 bytes, not in the archive"]);
}

#[test]
fn oversized_members_and_headers_are_not_read_to_their_end() {
    let outcome = unpack(&zip(&[("a", &vec![0; 3 << 20])]), TEXT);
    assert_fails(outcome, &["expected 4 bytes, got 1048584 or more"]);

    let mut tar = tar::Builder::new(Vec::new());
    let mut header = empty_entry(tar::EntryType::Regular);
    tar.append_data(&mut header, "n".repeat(2 << 20), &[][..]).unwrap();
    assert_fails(unpack(&tar.into_inner().unwrap(), TEXT), &["over 1 MiB"]);
}

#[test]
fn too_many_entries_are_refused() {
    let thousand = gzip(&tar(&[("x", b"")])[..512].repeat(1000));
    let outcome = unpack(&thousand.repeat(1001), TEXT);
    assert_fails(outcome, &["over the limit of 1000000 entries"]);
}

#[test]
fn damage_gives_an_error_or_the_right_bytes() {
    let files: Files = &[("a", &noise(700)), ("b", &noise(900))];
    for archive in [zip(files), tar(files), gzip(&tar(files))] {
        for at in (0..archive.len()).step_by(61) {
            let mut flipped = archive.clone();
            flipped[at] ^= 1 << (at % 8);
            for damaged in [&archive[..at], &flipped] {
                if let failed @ Err(_) = unpack(damaged, files) {
                    assert_fails(failed, &["expected", "by hand"]);
                }
            }
        }
        assert_fails(unpack(&archive[..1000], files), &["1000 bytes", "cut off"]);
    }
}

#[needs(bzip2, xz, zstd, lz4)]
#[test]
fn a_tar_or_a_lone_file_may_be_in_any_format_that_is_read() {
    let files: Files = &[("a", &noise(3000))];
    for tool in ["bzip2", "xz", "zstd", "lz4"] {
        for plain in [&tar(files)[..], files[0].1] {
            let archive = Tool::find(tool).pipe(&["-c"], plain);
            unpack(&archive, files).unwrap();
        }
    }
}

#[needs(7z)]
#[test]
fn a_zip_may_use_any_method_of_7_zip_and_what_is_not_read_is_named() {
    let files: Files = &[("a", &noise(300).repeat(500))];
    let unpack_with = |options: &[&str]| {
        let user = UserFolder::new();
        let paths = [user.path("made.x"), user.write("a", files[0].1)];
        let paths = paths.each_ref().map(|path| path.to_str().unwrap());
        Tool::find("7z").pipe(&[&["a"], options, &paths].concat(), b"");
        unpack_in(&user, &std::fs::read(paths[0]).unwrap(), files)
    };
    for method in ["BZip2", "Deflate64", "LZMA", "PPMd", "XZ"] {
        unpack_with(&["-tzip", &format!("-mm={method}")]).unwrap();
    }
    for (options, name) in [(&["-t7z"][..], "a 7z archive"), (&["-tzip", "-pword"], "encrypted")] {
        let message = unpack_with(options).unwrap_err().to_string();
        assert!(message.contains(name) && !message.contains("damaged"), "{message}");
    }
}

#[test]
fn a_hard_link_has_the_bytes_of_an_earlier_entry() {
    let mut archive = tar(&[("./t/first", b"text"), ("other", b"more")]);
    archive.truncate(archive.len() - 1024);
    let mut builder = tar::Builder::new(archive);
    for (name, target) in [("a", "./t/first"), ("b", "./t/first"), ("c", "other"), ("d", "none")] {
        let mut header = empty_entry(tar::EntryType::Link);
        header.set_link_name_literal(target).unwrap();
        builder.append_data(&mut header, name, &[][..]).unwrap();
    }
    let archive = builder.into_inner().unwrap();
    let files: Files = &[("a", b"text"), ("b", b"text"), ("c", b"more"), ("other", b"more")];
    unpack(&archive, files).unwrap();
    assert_fails(unpack(&archive, &[("d", b"text")]), &["not in the archive"]);
}

#[needs(tar)]
#[test]
fn a_sparse_member_is_expanded_in_each_format_of_gnu_tar() {
    use std::io::{Seek, SeekFrom, Write};
    let formats = ["0.0", "0.1", "1.0"].map(|version| format!("--sparse-version={version}"));
    for format in formats.iter().map(String::as_str).chain(["--format=gnu"]) {
        // Sixty pieces make a map of more than one block.
        let (user, mut whole) = (UserFolder::new(), vec![0; 62 << 14]);
        let mut file = std::fs::File::create(user.path("disk")).unwrap();
        file.set_len(whole.len() as u64).unwrap();
        for at in (1..=60).map(|piece| piece << 14) {
            whole[at..at + 100].copy_from_slice(&noise(100));
            file.seek(SeekFrom::Start(at as u64)).unwrap();
            file.write_all(&noise(100)).unwrap();
        }
        let after = user.write("after", "text");
        let folder = after.parent().unwrap().to_str().unwrap();
        let options = ["-cSf-", "--format=pax", format, "-C", folder, "disk", "after"];
        let archive = Tool::find("tar").pipe(&options, b"");
        let files: Files = &[("after", b"text"), ("disk", &whole)];
        unpack(&archive, files).unwrap();
    }
}
