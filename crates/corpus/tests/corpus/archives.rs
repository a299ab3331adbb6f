use ltcb_corpus::{Input, Result, scan};

use crate::support::*;

fn unpack(user: &UserFolder, archive: &[u8], files: Files) -> Result<Vec<Input>> {
    user.write("data.tar.gz", archive);
    user.fetch(&user.manifest(&["data.tar.gz"], files))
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
        let inputs = unpack(&user, &archive, wanted).unwrap();
        assert_holds(&inputs, wanted);
        assert_holds(&scan(&[inputs[0].path.parent().unwrap().into()], &user.log).unwrap(), wanted);
    }
    let lone: Files = &[("a", b"first")];
    assert_holds(&unpack(&UserFolder::new(), &gzip(b"first"), lone).unwrap(), lone);
}

#[test]
fn an_archive_cannot_choose_where_files_go() {
    let wanted: Files = &[("a", b"text")];
    for pack in [zip, tar] {
        let user = UserFolder::new();
        let absolute = user.path("absolute");
        let held: Files = &[(absolute.to_str().unwrap(), b"x"), ("../../../../a", b"text")];
        let inputs = unpack(&user, &pack(held), wanted).unwrap();
        assert!(inputs[0].path.starts_with(user.path("cache")));
        assert!(!absolute.exists() && !user.path("a").exists());
    }
}

#[test]
fn a_link_is_not_a_member() {
    let user = UserFolder::new();
    let mut tar = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(tar::EntryType::Symlink);
    header.set_size(0);
    tar.append_link(&mut header, "a", user.write("outside", "text")).unwrap();
    let outcome = unpack(&user, &tar.into_inner().unwrap(), &[("a", b"text")]);
    assert_fails(outcome, &["a: expected 4 bytes, not in the archive"]);
}

#[test]
fn oversized_members_and_headers_are_not_read_to_their_end() {
    let wanted: Files = &[("a", b"text")];
    let outcome = unpack(&UserFolder::new(), &zip(&[("a", &vec![0; 3 << 20])]), wanted);
    assert_fails(outcome, &["expected 4 bytes, got 1048584 or more"]);

    let mut tar = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_size(0);
    tar.append_data(&mut header, "n".repeat(2 << 20), &[][..]).unwrap();
    assert_fails(unpack(&UserFolder::new(), &tar.into_inner().unwrap(), wanted), &["over 1 MiB"]);
}

#[test]
fn too_many_entries_are_refused() {
    let thousand = gzip(&tar(&[("x", b"")])[..512].repeat(1000));
    let outcome = unpack(&UserFolder::new(), &thousand.repeat(1001), &[("a", b"text")]);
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
                match unpack(&UserFolder::new(), damaged, files) {
                    Ok(inputs) => assert_holds(&inputs, files),
                    failed => assert_fails(failed, &["expected", "by hand"]),
                }
            }
        }
        assert_fails(
            unpack(&UserFolder::new(), &archive[..1000], files),
            &["1000 bytes", "cut off"],
        );
    }
}
