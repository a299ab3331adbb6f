use std::io::{self, Write};

use ltcb_baselines::FAMILIES;
use ltcb_codec::{DecodeOptions, Error};
use ltcb_testkit::{Subject, check_codec, check_framing, noise, prose};

use crate::{family, subject};

fn check(name: &str, levels: &[i32]) {
    for &level in levels {
        check_codec(family(name), Some(level), &[]);
        check_framing(family(name), Some(level), &[]);
    }
}

#[test]
fn store() {
    check_codec(family("store"), None, &[]);
    assert_eq!(Subject::new(family("store"), None, &[]).compress(b"abc"), b"abc");
}

#[test]
fn gzip() {
    check("gzip", &[1, 9]);
}

#[test]
fn bzip2() {
    check("bzip2", &[1]);
}

#[test]
fn xz() {
    check("xz", &[0]);
}

#[test]
fn zstd() {
    check("zstd", &[-5, 3]);
}

#[test]
fn brotli() {
    check("brotli", &[1, 4]);
}

#[cfg(feature = "brotli-rs")]
#[test]
fn brotli_rs() {
    check("brotli-rs", &[1, 4]);
}

#[cfg(feature = "brotli-rs")]
#[test]
fn the_two_brotlis_read_each_other() {
    for (level, window) in [(0, "24"), (2, "10"), (5, "16"), (5, "28"), (10, "22")] {
        let [library, port] =
            ["brotli", "brotli-rs"].map(|name| subject(name, level, &[("window", window)]));
        ltcb_testkit::for_all(8, ltcb_testkit::bytes(), |original| {
            port.assert_restores(&library.compress(&original), &original, "the library's stream");
            library.assert_restores(&port.compress(&original), &original, "the port's stream");
        });
    }
}

#[test]
fn a_tiny_input_gets_a_small_output_buffer() {
    for family in FAMILIES {
        let capacity = Subject::new(family, None, &[]).compress(&noise(1, 100)).capacity();
        assert!(capacity < 1000, "{}: {capacity}", family.name);
    }
}

#[test]
fn lz4() {
    check("lz4", &[1, 9]);
}

#[test]
fn ppmd() {
    check("ppmd", &[5]);
    check_codec(family("ppmd"), None, &[("order", "64"), ("mem", "2049")]);
}

const RAW: &[(&str, &str)] = &[("raw", "on")];

/// Both forms of a codec whose usual format marks its end.
fn check_with_raw(name: &str, levels: &[i32]) {
    check(name, levels);
    levels.iter().for_each(|level| check_codec(family(name), Some(*level), RAW));
}

#[test]
fn libdeflate() {
    check_with_raw("libdeflate", &[1, 10]);
}

#[test]
fn lz4fast() {
    check_with_raw("lz4fast", &[1, 17]);
}

#[test]
fn lzma() {
    check_with_raw("lzma", &[0]);
}

#[test]
fn ppmd8() {
    check("ppmd8", &[5]);
    for restore in ["cut-off", "restart"] {
        check_codec(family("ppmd8"), None, &[("order", "16"), ("mem", "4K"), ("restore", restore)]);
    }
}

#[test]
fn snappy() {
    check_codec(family("snappy"), None, &[]);
    check_codec(family("snappy"), None, RAW);
    check_framing(family("snappy"), None, RAW);
}

#[test]
fn framed_snappy_can_be_cut_only_between_chunks() {
    let (subject, original) = (crate::of_spec("snappy"), b"ab".repeat(40_000));
    let whole = subject.compress(&original);
    let cuts = (0..whole.len()).map(|length| subject.decompress(&whole[..length], 1 << 20));
    assert_eq!(Vec::from_iter(cuts.flatten().map(|start| start.len())), [0, 1 << 16]);
}

#[cfg(feature = "zlib-rs")]
#[test]
fn zlib_rs() {
    check_with_raw("zlib-rs", &[1, 6]);
}

#[cfg(feature = "zxc")]
#[test]
fn zxc() {
    check_with_raw("zxc", &[1, 6]);
}

#[cfg(feature = "zopfli")]
#[test]
fn zopfli() {
    check_codec(family("zopfli"), None, &[("iterations", "1")]);
    check_framing(family("zopfli"), None, &[("iterations", "1"), ("raw", "on")]);
}

#[cfg(feature = "lz4-flex")]
#[test]
fn lz4_flex() {
    check_codec(family("lz4-flex"), None, &[]);
    check_codec(family("lz4-flex"), None, RAW);
    check_framing(family("lz4-flex"), None, &[]);
    check_framing(family("lz4-flex"), None, &[("check", "off")]);
}

#[cfg(feature = "density")]
#[test]
fn density() {
    check("density", &[1, 2, 3]);
}

#[test]
fn codecs_without_levels_or_keys() {
    for family in FAMILIES.iter().filter(|family| ["lzo", "lzfse", "fsst"].contains(&family.name)) {
        check_codec(family, None, &[]);
        check_framing(family, None, &[]);
    }
}

#[test]
fn outputs_longer_than_a_window_or_a_buffer_round_trip() {
    let original = [prose(1, 300_000), noise(2, 300_000), vec![7; 4 << 20]].concat();
    let small_window = subject("brotli", 2, &[("window", "10")]);
    // Zopfli would take a minute.
    let fastest = FAMILIES
        .iter()
        .filter(|family| family.name != "zopfli")
        .map(|family| Subject::new(family, family.levels.map(|l| l.min.max(0)), &[]));
    for codec in fastest.chain([small_window]) {
        codec.assert_restores(&codec.compress(&original), &original, "a long input");
    }
}

#[test]
fn checksums_catch_a_changed_byte() {
    for name in ["gzip", "bzip2", "xz", "zstd", "lz4"] {
        let codec = subject(name, 1, &[]);
        let mut packed = codec.compress(&noise(1, 1000));
        packed[500] ^= 1;
        assert!(matches!(codec.decompress(&packed, 1 << 20), Err(Error::Damaged(_))), "{name}");
    }
}

#[test]
fn ppmd_describes_itself_and_refuses_a_newer_format() {
    let mut packed = subject("ppmd", 1, &[("order", "9"), ("mem", "3M")]).compress(b"abc");
    assert_eq!(packed[..4], [1, 9, 6, 3]);
    let other = subject("ppmd", 5, &[]);
    other.assert_restores(&packed, b"abc", "other parameters");
    packed[0] = 2;
    assert!(matches!(
        other.decompress(&packed, 3),
        Err(Error::NewerVersion { found: 2, known: 1 })
    ));
}

#[test]
fn ppmd_codes_as_it_would_with_all_of_its_memory() {
    // A text followed by itself makes the most contexts.
    let two_symbols = noise(2, 10_000).iter().map(|byte| byte & 1).collect::<Vec<_>>();
    for original in [noise(1, 10_000).repeat(2), two_symbols.repeat(2), noise(3, 100_000)] {
        for order in [2, 6, 64] {
            let mut whole = ppmd_rust::Ppmd7Encoder::new(Vec::new(), order, 64 << 20).unwrap();
            whole.write_all(&original).unwrap();
            let codec = subject("ppmd", 7, &[("order", &order.to_string())]);
            assert!(codec.compress(&original).ends_with(&whole.finish(false).unwrap()), "{order}");
        }
    }
}

/// Compares what is written with the bytes that are expected next.
struct Expecting<'a>(&'a [u8]);

impl Write for Expecting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.strip_prefix(bytes).ok_or(io::ErrorKind::InvalidData)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
#[ignore = "slow; run it with --release"]
fn inputs_over_4_gib_round_trip() {
    // Pages that are never written take no memory.
    let mut original = vec![0; (4 << 30) + 5000];
    for gibibyte in 0..=4 {
        original[gibibyte << 30..][..1000].copy_from_slice(&noise(gibibyte as u64, 1000));
    }
    for name in ["lz4", "zstd", "brotli", "brotli-rs", "gzip", "bzip2"] {
        let codec = subject(name, 1, &[]);
        let mut rest = Expecting(&original);
        let options = DecodeOptions::new(original.len() as u64, 1);
        codec.codec.decompress_to(&codec.compress(&original), &mut rest, options).unwrap();
        assert!(rest.0.is_empty(), "{name}");
    }
}
