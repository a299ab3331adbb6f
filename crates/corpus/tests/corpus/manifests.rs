use ltcb_corpus::Manifest;
use ltcb_files::sha256_hex;

use crate::support::*;

#[test]
fn the_golden_manifest_is_read() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/manifest-v1.toml");
    let manifest = Manifest::find(path).unwrap();
    assert_eq!(manifest.name(), "golden");
    assert_eq!(manifest.description(), "Each way to say where a member is");
    let user = UserFolder::new();
    let inputs = user.fetch(&manifest).unwrap();
    let texts: Files = &[
        ("docs/packed.txt", b"packed\n"),
        ("packed.txt", b"packed\n"),
        ("greeting", b"hello\n"),
        ("title", b"THE SIGNAL BOOK"),
    ];
    assert_holds(&inputs[..4], texts);
    assert_eq!(inputs[2].md5.as_deref(), Some("b1946ac92492d2347c6235b4d2611184"));
    assert_eq!((inputs[4].name.as_str(), inputs[4].bytes), ("table", 49_152));
}

#[test]
fn a_manifest_saved_on_windows_reads_the_same() {
    let sha256 = sha256_hex(b"text");
    let text = format!("\u{feff}\n\n{}", members(TEXT)).replace('\n', "\r\n");
    let text = text.replace(&sha256, &sha256.to_uppercase());
    let user = UserFolder::new();
    user.write("a", "text");
    let marked = format!("\u{feff}{text}");
    let manifest = user.load(Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes)));
    let inputs = user.fetch(&manifest.unwrap()).unwrap();
    assert_holds(&inputs, TEXT);
    assert_eq!(inputs[0].corpus, "my");
}

#[test]
fn each_mistake_is_given_with_its_line() {
    let member = |name: &str| members(&[(name, b"")]);
    let with = |line: &str| format!("{}{line}", member("a"));
    let cases = [
        (String::new(), 1, "no [[member]]"),
        ("future = true\nversion = 3".into(), 2, "version 3 is newer"),
        ("version = '1'".into(), 1, "whole number"),
        ("version = 0".into(), 1, "whole number"),
        ("\n[[members]]".into(), 2, "unknown field `members`"),
        ("version =\u{a0}1".into(), 1, "U+00A0"),
        ("name = “a”".into(), 1, "U+201C"),
        ("archive = 3".into(), 1, "URL or path"),
        (r#"archive = "C:\data.zip""#.into(), 1, "single quotes"),
        ("\n[[member]]\nname = 'a'".into(), 2, "missing field `bytes`"),
        ("[[member]]\nname = 'a'\nbytes = -1".into(), 3, "integer `-1`"),
        ("[[member]]\nname = 'a'\nbytes = 1".into(), 2, "needs a checksum"),
        (with("MD5 = ''"), 5, "did you mean `md5`?"),
        (with("md5 = 'abc'"), 5, "32 hex digits, but it has 3"),
        (with("sha1 = 'xyz'"), 5, "holds 'x'"),
        (with("file = []"), 5, "empty"),
        (with("file = 'ftp://127.0.0.1/a'"), 5, "`ftp://` is not supported"),
        (with("file = 'a'\narchive = 'b'"), 2, "only one of"),
        (with("prefix_of = 'enwik8/enwik'"), 5, "did you mean `enwik8`?"),
        (with("generator = 'sample-lag'"), 5, "did you mean `sample-log`?"),
        (with(&member("a")), 6, "listed twice"),
        (with(&member("a/b")), 6, "both a member and a folder"),
    ];
    let paths = ["../a", "/a", "a/../b", "a//b", "./a", "a/", ""];
    let paths = paths.map(|name| (member(name), 2, "relative path"));
    for (text, line, cause) in cases.into_iter().chain(paths) {
        assert_refused(UserFolder::new().load(text), &[&format!("my.toml, line {line}: "), cause]);
    }
}
