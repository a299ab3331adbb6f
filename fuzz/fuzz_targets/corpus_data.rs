//! Any dump cleans to letters and single spaces, and any archive gives the right member or none.

#![no_main]

use std::fs;
use std::io::Read;

use ltcb_corpus::compressed::Reader;
use ltcb_corpus::{Cache, Cleaner, Manifest};

/// The member is in `crates/corpus/tests/golden/pack.tar.gz`.
const MANIFEST: &str = r#"
archive = "archive"
member = [{ name = "packed.txt", bytes = 7, md5 = "13904743ff50d8a4747f730b90a661f9" }]
"#;
const MAX_DUMP_BYTES: u64 = 1 << 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    clean(bytes);
    // Plain dumps are spared the time of the files.
    if !bytes.starts_with(b"<") {
        unpack(bytes);
    }
});

fn clean(dump: &[u8]) {
    let mut cleaner = Cleaner::new(Reader::new(dump).unwrap().take(MAX_DUMP_BYTES));
    let mut text = String::new();
    if cleaner.read_to_string(&mut text).is_ok() {
        assert_eq!(cleaner.steps().last().unwrap().1, text.len() as u64);
    }
    assert!(text.bytes().all(|byte| byte == b' ' || byte.is_ascii_lowercase()));
    assert!(!text.contains("  ") && !text.ends_with(' '));
}

fn unpack(archive: &[u8]) {
    let (folder, _) = ltcb_fuzz::saved("archive", archive);
    let path = folder.path().join("manifest.toml");
    fs::write(&path, MANIFEST).unwrap();
    let manifest = Manifest::find(path.to_str().unwrap()).unwrap();
    let cache = Cache::new(Some(folder.path().join("cache")), None, true);
    let members = cache.fetch(&manifest, &()).unwrap_or_default();
    assert!(members.iter().all(|member| fs::read(&member.path).unwrap() == b"packed\n"));
    let kept = fs::read_dir(cache.folder(&manifest)).map_or(0, Iterator::count);
    assert_eq!(kept, members.len());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
