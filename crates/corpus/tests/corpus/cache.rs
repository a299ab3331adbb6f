use std::fs;

use crate::support::*;

const FILES: Files = &[("a", b"one\ntwo\n"), ("b", b"one\r\ntwo\r\n")];

#[test]
fn a_change_that_keeps_size_and_time_is_noticed_and_repaired() {
    let user = UserFolder::new();
    user.write("data.zip", zip(FILES));
    let manifest = user.manifest(&["data.zip"], FILES);
    let inputs = user.fetch(&manifest).unwrap();
    let modified = inputs[0].path.metadata().unwrap().modified().unwrap();
    fs::write(&inputs[0].path, "one\nTWO\n").unwrap();
    fs::File::options().write(true).open(&inputs[0].path).unwrap().set_modified(modified).unwrap();
    assert!(user.cache().is_present(&manifest));
    fs::remove_file(&inputs[1].path).unwrap();
    assert!(!user.cache().is_present(&manifest));

    assert_fails(user.cache().verify(&manifest, &user.log), &["a: expected SHA-256", "b: missing"]);
    assert!(!inputs[1].path.exists());
    assert_holds(&user.fetch(&manifest).unwrap(), FILES);
    assert_says(&user.log.text(), &["a has changed"]);
    assert_eq!(user.cache().verify(&manifest, &user.log).unwrap(), inputs);
}

#[test]
fn files_may_be_supplied_where_the_message_says() {
    let user = UserFolder::new();
    let manifest = user.manifest(&["gone/data.zip"], FILES);
    let folder = user.cache().folder(&manifest);
    let archive = folder.with_file_name("archives").join("data.zip");
    let (folder_text, archive_text) = (folder.to_str().unwrap(), archive.to_str().unwrap());
    let advice = format!("save the archive as {archive_text}, or put a, b in {folder_text}");
    assert_fails(user.fetch(&manifest), &[&advice]);

    user.write(archive_text, "not this");
    assert_fails(user.fetch(&manifest), &["starts \"not this\""]);
    assert!(archive.exists());
    user.write(archive_text, zip(FILES));
    assert_holds(&user.fetch(&manifest).unwrap(), FILES);

    fs::remove_dir_all(user.path("cache")).unwrap();
    user.write(&format!("{folder_text}/a"), FILES[1].1);
    user.write(&format!("{folder_text}/b"), FILES[0].1);
    assert_fails(user.fetch(&manifest), &["converted from LF to CRLF", "from CRLF to LF"]);
    for (name, data) in FILES {
        fs::write(folder.join(name), data).unwrap();
    }
    assert_holds(&user.fetch(&manifest).unwrap(), FILES);
}

#[test]
fn files_beside_a_manifest_are_used_in_place() {
    let user = UserFolder::new();
    let manifest = user.load(members(FILES)).unwrap();
    user.write("a", "one\r\nTWO\r\n");
    let error = user.fetch(&manifest).unwrap_err().to_string();
    assert!(error.ends_with("a: expected 8 bytes, got 10\n  b: missing"), "{error}");
    for (name, data) in FILES {
        user.write(name, data);
    }
    assert_eq!(user.fetch(&manifest).unwrap()[1].path, user.path("b"));
    assert_eq!(user.cache().folder(&manifest), user.folder.path());
    assert!(!user.path("cache").exists());
}

#[test]
fn every_checksum_counts_on_the_way_in() {
    for (key, digits, kind) in [("md5", 32, "MD5"), ("sha1", 40, "SHA-1")] {
        let user = UserFolder::new();
        user.write("source", FILES[0].1);
        let wrong = format!("{key} = {:?}", "0".repeat(digits));
        let manifest = user.load(format!("{}{wrong}\nfile = 'source'", members(&FILES[..1])));
        assert_fails(user.fetch(&manifest.unwrap()), &[&format!("expected {kind} 0000")]);
    }
}

#[test]
fn a_weak_checksum_is_checked_on_each_use_when_it_is_the_only_one() {
    // The digests of "abc" in RFC 1321 and FIPS 180.
    for checksum in [
        "md5 = '900150983cd24fb0d6963f7d28e17f72'",
        "sha1 = 'a9993e364706816aba3e25717850c26c9cd0d89d'",
    ] {
        let user = UserFolder::new();
        user.write("source", "abc");
        let text = format!("[[member]]\nname = 'a'\nbytes = 3\nfile = 'source'\n{checksum}");
        let manifest = user.load(text).unwrap();
        fs::write(&user.fetch(&manifest).unwrap()[0].path, "abd").unwrap();
        let input = user.fetch(&manifest).unwrap().remove(0);
        let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(input.sha256, sha256);
        assert_eq!(ltcb_files::sha256_file(&input.path).unwrap(), sha256);
    }
}

#[test]
fn manifests_with_one_name_keep_apart() {
    let user = UserFolder::new();
    let builtin = user.fetch(&ltcb_corpus::Manifest::find("sample").unwrap()).unwrap();
    assert_eq!(user.log.text(), "");
    let fetch = |files: Files| {
        user.write("data.zip", zip(files));
        let text = format!("name = 'sample'\narchive = 'data.zip'\n{}", members(files));
        user.fetch(&user.load(text).unwrap()).unwrap()
    };
    let (first, second): (Files, Files) = (&[("prose.txt", b"1")], &[("prose.txt", b"2")]);
    let (first_inputs, second_inputs) = (fetch(first), fetch(second));
    assert_holds(&first_inputs, first);
    assert_holds(&second_inputs, second);
    for input in builtin {
        assert_eq!(ltcb_files::sha256_file(&input.path).unwrap(), input.sha256);
    }
    assert_says(&user.log.text(), &["not the built-in `sample`"]);
}

#[test]
fn a_prefix_without_a_checksum_is_checked_against_its_parent() {
    let user = UserFolder::new();
    let text = "[[member]]\nname = 'head'\nbytes = 10\nprefix_of = 'sample/prose.txt'";
    let manifest = user.load(text).unwrap();
    fs::write(&user.fetch(&manifest).unwrap()[0].path, "THE SIGNET").unwrap();
    assert_fails(user.cache().verify(&manifest, &user.log), &["head: expected SHA-256"]);
    user.write("cache/sample/prose.txt", "THE SIGNET");
    assert_holds(&user.fetch(&manifest).unwrap(), &[("head", b"THE SIGNAL")]);
}

#[cfg(all(target_os = "linux", feature = "download"))]
#[test]
fn a_full_disk_is_named_and_the_download_is_not_lost() {
    use crate::server::{Reply, Server, status};

    let user = UserFolder::new();
    let server = Server::start(&zip(FILES), &[status("404 Not Found"), Reply::Correct]);
    let manifest = user.manifest(&[&server.url()], FILES);
    assert_fails(user.fetch(&manifest), &["404"]);
    // The scratch file is named after the lock.
    let lock =
        fs::read_dir(user.path("cache/partial")).unwrap().flatten().map(|entry| entry.path());
    let lock = lock.into_iter().find(|path| path.extension().unwrap() == "lock").unwrap();
    let folder = user.cache().folder(&manifest);
    fs::create_dir_all(&folder).unwrap();
    let scratch = folder.join(format!(".{}.part", lock.file_stem().unwrap().display()));
    std::os::unix::fs::symlink("/dev/full", scratch).unwrap();

    assert_fails(user.fetch(&manifest), &["the disk is full", "LTCB_CACHE"]);
    assert_holds(&user.fetch(&manifest).unwrap(), FILES);
    assert_eq!(server.ranges(), [0, 0, zip(FILES).len()]);
}
