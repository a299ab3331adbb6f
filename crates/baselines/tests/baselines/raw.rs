//! The bare formats, against other programs.

use ltcb_codec::Error;
use ltcb_testkit::{Subject, Tool, bytes, for_all, needs, prose};
use lz4::block::CompressionMode;

use crate::{family, of_spec};

const RAW: &[(&str, &str)] = &[("raw", "on")];

#[test]
fn a_full_spec_ends_in_the_key_only_when_it_is_on() {
    for name in ["gzip", "xz", "zstd", "lz4"] {
        let spec = |pairs| Subject::new(family(name), None, pairs).to_string();
        assert_eq!(spec(&[("raw", "off")]), spec(&[]));
        assert_eq!(spec(RAW), spec(&[]) + ",raw=on");
    }
}

#[test]
fn a_size_that_a_zstd_frame_cannot_hold_is_not_allocated() {
    let header = b"\x28\xb5\x2f\xfd\xc0\x00";
    let frame = [&header[..], &(1_u64 << 30).to_le_bytes(), b"\x09\0\0a"].concat();
    let mut output = Vec::new();
    let result = of_spec("zstd:1,raw=on").codec.decompress(&frame, &mut output, 64 << 30);
    assert!(matches!(result, Err(Error::Damaged(_))), "{result:?}");
    assert!(output.capacity() <= 1 << 16);
}

#[test]
fn any_bytes_are_decoded_or_refused_and_a_huge_limit_is_not_allocated() {
    for codec in ["gzip", "xz", "zstd", "lz4"].map(|name| of_spec(&format!("{name}:1,raw=on"))) {
        for_all(200, bytes(), |input| {
            let result = codec.decompress(&input, 1 << 16);
            let is_expected =
                matches!(result, Ok(_) | Err(Error::Damaged(_) | Error::OutputTooLarge { .. }));
            assert!(is_expected, "{codec}: {result:?}");
        });
        let restored = codec.decompress(&codec.compress(&prose(1, 1000)), 64 << 30).unwrap();
        assert!(restored == prose(1, 1000) && restored.capacity() <= 1 << 16, "{codec}");
        assert!(matches!(codec.decompress(&[], 100), Err(Error::Damaged(_))), "{codec}");
    }
}

#[test]
fn lz4_writes_what_the_one_call_functions_do() {
    for level in 1..=12 {
        let codec = of_spec(&format!("lz4:{level},raw=on"));
        let mode = || (level > 1).then_some(CompressionMode::HIGHCOMPRESSION(level));
        assert_eq!(codec.compress(&[]), [0]);
        for_all(24, bytes(), |mut original| {
            // LZ4HC crashes on the address of a vector with no capacity.
            original.reserve(1);
            let theirs = lz4::block::compress(&original, mode(), false).unwrap();
            assert_eq!(codec.compress(&original), theirs);
        });
    }
    assert_eq!(of_spec("lz4:1,raw=on").codec.input_limit(), 0x7e00_0000);
}

#[test]
fn zstd_writes_a_frame_with_no_checksum_whatever_check_says() {
    let codec = of_spec("zstd:3,check=on,raw=on");
    for_all(24, bytes(), |original| {
        assert_eq!(codec.compress(&original), zstd::bulk::compress(&original, 3).unwrap());
    });
}

#[needs(gzip)]
#[test]
fn deflate_is_what_a_gzip_file_holds() {
    let (tool, raw, framed) = (Tool::find("gzip"), of_spec("gzip:6,raw=on"), of_spec("gzip:6"));
    let body = |file: &[u8]| file[10..file.len() - 8].to_vec();
    for_all(16, bytes(), |original| {
        assert_eq!(raw.compress(&original), body(&framed.compress(&original)));
        raw.assert_restores(&body(&tool.pipe(&["-cn"], &original)), &original, "gzip's stream");
    });
}
