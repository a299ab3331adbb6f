//! The way from enwik9 to fil9 to text8, on stand-ins with manifests of their own.

use std::fs;

use ltcb_corpus::Manifest;

use crate::support::*;

const DUMP: &[u8] = b"<title>A</title><text >[[b|Some]] 2 words</text>";
const CLEAN: &[u8] = b" some two words";
const HEAD: Files = &[("head", b" some two")];

/// The manifests of the dump, its clean text and the start of that.
fn chain(user: &UserFolder, clean: &[u8]) -> [Manifest; 3] {
    user.write("raw.zip", zip(&[("dump", DUMP)]));
    let texts = [
        ("raw", format!("archive = 'raw.zip'\n{}", members(&[("dump", DUMP)]))),
        ("fil", members(&[("clean", clean)]) + "clean_of = 'raw.toml/dump'"),
        ("text", format!("archive = 'text.zip'\n{}or_prefix_of = 'fil.toml/clean'", members(HEAD))),
    ];
    texts.map(|(name, text)| {
        Manifest::find(user.write(&format!("{name}.toml"), text).to_str().unwrap()).unwrap()
    })
}

#[test]
fn clean_text_is_derived_and_verified() {
    let user = UserFolder::new();
    assert_holds(&user.fetch(&chain(&user, CLEAN)[1]).unwrap(), &[("clean", CLEAN)]);
    let [_, wrong, _] = chain(&user, b" some one words");
    assert_fails(user.fetch(&wrong), &["the clean text of"]);
    assert!(!user.cache().is_present(&wrong));
}

#[test]
fn a_prefix_is_derived_only_if_the_dump_is_cached() {
    let user = UserFolder::new();
    let [raw, _, text] = chain(&user, CLEAN);
    assert_fails(user.fetch(&text), &["text.zip"]);
    assert!(!user.cache().is_present(&raw));
    user.fetch(&raw).unwrap();
    fs::remove_file(user.path("raw.zip")).unwrap();
    assert_holds(&user.fetch(&text).unwrap(), HEAD);
    assert_eq!(user.log.text(), "");
}

#[test]
fn a_failed_derivation_falls_back_on_the_archive() {
    let user = UserFolder::new();
    let [raw, _, text] = chain(&user, b" some one words");
    user.fetch(&raw).unwrap();
    user.write("text.zip", zip(HEAD));
    assert_holds(&user.fetch(&text).unwrap(), HEAD);
    assert_says(&user.log.text(), &["trying another source after the start of fil"]);
}

#[test]
fn a_wrong_parent_is_refused() {
    let load = |key: &str| UserFolder::new().load(members(HEAD) + key);
    assert_refused(load("clean_of = 'my.toml/head'"), &["line 5", "in a cycle"]);
    assert_refused(load("clean_of = 'none.toml/head'"), &["line 5", "none.toml"]);
    assert_refused(load("or_prefix_of = 'fil9'"), &["line 5", "and a member"]);
}

#[test]
fn the_longest_chain_is_read_once_and_not_once_for_each_member() {
    let user = UserFolder::new();
    user.write("m0", "some text");
    user.write("0.toml", members(&[("m0", b"some text")]));
    let link = |level: usize| {
        let parent = format!("prefix_of = '{}.toml/m0'", level - 1);
        let member = |index| format!("[[member]]\nname = 'm{index}'\nbytes = 4\n{parent}\n");
        let path = user.write(&format!("{level}.toml"), String::from_iter((0..12).map(member)));
        Manifest::find(path.to_str().unwrap())
    };
    let last = Vec::from_iter((1..=8).map(link)).pop().unwrap().unwrap();
    assert_eq!(fs::read(&user.fetch(&last).unwrap()[11].path).unwrap(), b"some");
    assert!(user.cache().is_present(&last));
    assert_refused(link(9), &["a chain of more than 8"]);
}

#[test]
fn an_offset_cuts_a_later_part_and_each_part_has_its_own_place() {
    let user = UserFolder::new();
    user.write("whole", "0123456789");
    user.write("whole.toml", members(&[("whole", b"0123456789")]));
    let part = |keys: &str| {
        user.load(format!("version = 2\n[[member]]\nname = 'part'\nbytes = 3\n{keys}"))
    };
    let at = |offset| part(&format!("prefix_of = 'whole.toml/whole'\noffset = {offset}"));
    let parts = [0, 4, 7].map(|offset| user.fetch(&at(offset).unwrap()).unwrap().remove(0).path);
    assert_eq!(parts.map(|path| fs::read_to_string(path).unwrap()), ["012", "456", "789"]);
    assert_refused(at(8), &["has only 10 bytes, not 11"]);
    assert_refused(
        part(&format!("md5 = '{:032}'\noffset = 1", 0)),
        &["`offset` needs `prefix_of`"],
    );
}

#[test]
fn a_manifest_of_version_2_opens() {
    let user = UserFolder::new();
    let manifest = user.load(include_str!("../golden/manifest-v2.toml")).unwrap();
    let whole = user.fetch(&Manifest::find("sample").unwrap()).unwrap();
    let prose =
        fs::read(&whole.iter().find(|file| file.name == "prose.txt").unwrap().path).unwrap();
    assert_holds(&user.fetch(&manifest).unwrap(), &[("middle", &prose[100..120])]);
}
