use std::path::Path;

use ltcb_corpus::text_file::{decode, read_toml};

use crate::support::*;

#[test]
fn every_way_to_save_a_text_reads_the_same() {
    for text in ["", "a", "name = \"naïve 𝄞\"\n\n# the end\n"] {
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r"), ("\u{feff}", "\n")] {
            let saved = format!("{mark}{}", text.replace('\n', line_end));
            let utf16 = |unit: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(unit).collect();
            for bytes in [saved.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                let bytes: Vec<u8> = bytes;
                assert_eq!(decode(&bytes, Path::new("f")).unwrap(), text);
            }
        }
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 5] = [
        (b"one\r\ntwo\rna\xefve", "f, line 3: byte 0xEF is not UTF-8"),
        (b"one\ntwo\0", "f, line 2: a zero byte"),
        (b"\xff\xfea\0\n\0\0\xd8a\0", "f, line 2: half of a UTF-16"),
        (b"\xff\xfea\0b", "f, line 1: half of a UTF-16"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
    ];
    for (bytes, message) in cases {
        assert_refused(decode(bytes, Path::new("f")), &[message]);
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let user = UserFolder::new();
    let path = user.path("huge.toml");
    std::fs::File::create(&path).unwrap().set_len(65 << 20).unwrap();
    assert_refused(read_toml::<toml::Table>(&path, 1), &["limit of 64 MiB"]);
}
