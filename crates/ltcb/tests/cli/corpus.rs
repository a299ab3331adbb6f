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

#[ltcb_testkit::needs(data)]
#[test]
fn a_corpus_serves_as_a_dictionary_by_its_name() {
    let mirror = ltcb_testkit::test_data("mirror");
    let sandbox = Sandbox::new();
    let run = format!("run digits --size-only --format csv --mirror {}", mirror.display());
    sandbox.write("digits", "pi");
    sandbox
        .ltcb(&format!("{run} --codec zstd:dictionary=misc --dry-run"))
        .ok()
        .prints("zstd:dictionary=misc");
    assert!(
        sandbox
            .csv("corpus list")
            .csv()
            .iter()
            .all(|row| row["corpus"] != "misc" || row["cached"] == "no")
    );

    let fetched = format!("--mirror {} corpus fetch misc", mirror.display());
    sandbox.ltcb(&fetched).ok();
    let folder = sandbox.ltcb("corpus path misc").ok().text().trim().to_owned();
    sandbox.write("digits", &std::fs::read(format!("{folder}/pi.txt")).unwrap()[990_000..]);
    let sizes = |codec: &str| {
        sandbox.ltcb(&format!("{run} --codec {codec}")).ok().column("compressed_bytes")
    };
    let by_path = sizes(&format!("zstd:dictionary=d --dictionary d {folder}/pi.txt"));
    assert!(by_path[0].parse::<u64>().unwrap() < 1000, "{by_path:?}");
    assert_eq!(sizes("zstd:dictionary=misc"), by_path);
    assert_eq!(sizes("zstd:dictionary=d --dictionary d misc"), by_path);

    sandbox
        .ltcb("check --baseline b.json --update --path digits --codec zstd:dictionary=misc")
        .ok();
    sandbox.ltcb("check --baseline b.json").ok().prints("1 same");
}
