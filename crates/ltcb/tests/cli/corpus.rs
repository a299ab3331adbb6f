use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

#[test]
fn every_standard_corpus_is_listed() {
    let sandbox = Sandbox::new();
    let names = sandbox.ltcb("corpus list --format csv").ok().column("corpus");
    let standard = "artificial calgary calgary18 canterbury enwik6 enwik7 enwik8 enwik9 large \
        markov misc sample silesia text8";
    for name in standard.split(' ') {
        assert!(names.contains(&name.to_owned()), "{name}");
    }
    assert_eq!(sandbox.ltcb("corpus list calgary --format csv").ok().csv().len(), 14);
}

#[test]
fn a_changed_file_fails_verification_until_it_is_fetched_again() {
    let sandbox = Sandbox::new();
    sandbox.ltcb("corpus fetch sample --offline").ok();
    let folder = sandbox.ltcb("corpus path sample").ok();
    let member = &sandbox.ltcb("corpus list sample --format csv").column("file")[0];
    let path = Path::new(folder.text().trim_end()).join(member);
    let mut bytes = fs::read(&path).unwrap();
    bytes[0] ^= 1;
    fs::remove_file(&path).unwrap();
    fs::write(&path, bytes).unwrap();

    sandbox.ltcb("corpus verify").exits(1, member);
    sandbox.ltcb("run --codec store --size-only").exits(0, "has changed");
    assert!(sandbox.ltcb("corpus verify").ok().text().starts_with("sample: ok"));
}

#[test]
fn a_page_served_as_an_archive_is_never_measured() {
    let sandbox = Sandbox::new().with("pages/enwik8.zip", "<!DOCTYPE html><title>Moved</title>");
    let ended = sandbox.ltcb("run --corpus enwik8 --mirror pages").exits(1, "by hand");
    assert!(ended.stdout.is_empty());
}
