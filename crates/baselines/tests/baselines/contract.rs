use std::io::{self, Write};

use ltcb_baselines::FAMILIES;
use ltcb_codec::Error;
use ltcb_testkit::{Subject, check_codec, check_framing, check_specs, noise, prose};

use crate::{built, of_spec};

#[test]
fn formats_that_mark_their_end_keep_the_contract() {
    let specs = "gzip:1 gzip:9 gzip:6,raw=on bzip2:1 xz:0 xz:0,raw=on xz:0,threads=2 lzma:0 \
        zstd:-5 zstd:3 zstd:3,raw=on zstd:1,threads=2 brotli:1 brotli:4 brotli-rs:1 brotli-rs:4 \
        lz4:1 lz4:9 lz4fast:1 lz4fast:17 lz4-flex ppmd:5 ppmd8:5 libdeflate:1 libdeflate:10 \
        zlib-rs:1 zlib-rs:6 zxc:1 zxc:6 density:1 density:2 density:3 snappy:raw=on lzo lzfse fsst";
    check_specs(FAMILIES, &built(specs), &[check_codec, check_framing]);
    let specs = "zopfli:iterations=1,raw=on lz4-flex:check=off";
    check_specs(FAMILIES, &built(specs), &[check_framing]);
}

#[test]
fn other_formats_and_settings_keep_the_contract() {
    let specs = "store snappy zopfli:iterations=1 ppmd:order=64,mem=2049 \
        ppmd8:order=16,mem=4K,restore=cut-off ppmd8:order=16,mem=4K,restore=restart \
        lz4:1,raw=on lz4:2,raw=on lz4:9,raw=on lz4fast:1,raw=on lz4fast:17,raw=on lz4-flex:raw=on \
        libdeflate:1,raw=on libdeflate:10,raw=on zlib-rs:1,raw=on zlib-rs:6,raw=on lzma:0,raw=on \
        zxc:1,raw=on zxc:6,raw=on";
    check_specs(FAMILIES, &built(specs), &[check_codec]);
    assert_eq!(of_spec("store").compress(b"abc"), b"abc");
}

#[cfg(feature = "brotli-rs")]
#[test]
fn the_two_brotlis_read_each_other() {
    for (level, window) in [(0, "24"), (2, "10"), (5, "16"), (5, "28"), (10, "22")] {
        let [library, port] =
            ["brotli", "brotli-rs"].map(|name| of_spec(&format!("{name}:{level},window={window}")));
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
fn framed_snappy_can_be_cut_only_between_chunks() {
    let (subject, original) = (of_spec("snappy"), b"ab".repeat(40_000));
    let whole = subject.compress(&original);
    let cuts = (0..whole.len()).map(|length| subject.decompress(&whole[..length], 1 << 20));
    assert_eq!(Vec::from_iter(cuts.flatten().map(|start| start.len())), [0, 1 << 16]);
}

#[test]
fn outputs_longer_than_a_window_or_a_buffer_round_trip() {
    let original = [prose(1, 140_000), noise(2, 140_000), vec![7; 2 << 20]].concat();
    let small_window = of_spec("brotli:2,window=10");
    // Zopfli would take a minute.
    let fastest = FAMILIES
        .iter()
        .filter(|family| family.name != "zopfli")
        .map(|family| Subject::new(family, family.levels.map(|l| l.min.max(0)), &[]));
    for codec in fastest.chain([small_window]) {
        codec.round_trip(&original);
    }
}

#[test]
fn checksums_catch_a_changed_byte() {
    for name in ["gzip", "bzip2", "xz", "zstd", "lz4"] {
        let codec = of_spec(&format!("{name}:1"));
        let mut packed = codec.compress(&noise(1, 1000));
        packed[500] ^= 1;
        assert!(matches!(codec.decompress(&packed, 1 << 20), Err(Error::Damaged(_))), "{name}");
    }
}

#[test]
fn ppmd_describes_itself_and_refuses_a_newer_format() {
    let mut packed = of_spec("ppmd:1,order=9,mem=3M").compress(b"abc");
    assert_eq!(packed[..4], [1, 9, 6, 3]);
    let other = of_spec("ppmd:5");
    other.assert_restores(&packed, b"abc", "other parameters");
    packed[0] = 2;
    let newer = other.decompress(&packed, 3);
    assert!(matches!(newer, Err(Error::NewerVersion { found: 2, known: 1 })));
}

#[test]
fn ppmd_codes_as_it_would_with_all_of_its_memory() {
    // A text followed by itself makes the most contexts.
    let two_symbols = noise(2, 10_000).iter().map(|byte| byte & 1).collect::<Vec<_>>();
    for original in [noise(1, 10_000).repeat(2), two_symbols.repeat(2), noise(3, 50_000)] {
        for order in [2, 6, 64] {
            let mut whole = ppmd_rust::Ppmd7Encoder::new(Vec::new(), order, 64 << 20).unwrap();
            whole.write_all(&original).unwrap();
            let codec = of_spec(&format!("ppmd:7,order={order}"));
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
        let codec = of_spec(&format!("{name}:1"));
        let mut rest = Expecting(&original);
        codec.codec.decompress_to(&codec.compress(&original), &mut rest, u64::MAX).unwrap();
        assert!(rest.0.is_empty(), "{name}");
    }
}
