//! A codec that keeps its contexts must behave as a new one does.

use std::thread;

use ltcb_testkit::{Subject, awkward_inputs, bytes, for_all, noise, prose};

use crate::{built, of_spec};

/// Runs `test` with a maker of each kind of codec that keeps a context.
fn for_each_codec(test: impl Fn(&dyn Fn() -> Subject)) {
    let also_raw = "gzip:1 gzip:6 xz:0,dict=64K xz:4,dict=64K zstd:-1 zstd:3 zstd:6 zstd:13 \
        lz4:1 lz4:2 lz4:3 lz4:9 lz4:11";
    let others = "brotli:0 brotli:1 brotli:2 brotli:4 brotli:5 libdeflate:1 libdeflate:10 zlib-rs:1 \
        zlib-rs:6 lz4fast:9 snappy:raw=on lzo lzfse zxc:1 zxc:6 density:1 density:2 density:3 lzma:0";
    let raw = also_raw.replace(' ', ",raw=on ") + ",raw=on";
    let specs = built(&format!("{also_raw} {raw} {others}"));
    specs.split(' ').for_each(|spec| test(&|| of_spec(spec)));
}

#[test]
fn output_does_not_depend_on_earlier_calls() {
    let inputs = awkward_inputs();
    for_each_codec(|new| {
        let used = new();
        let check = |original: &[u8]| {
            let is_same = used.round_trip(original) == new().compress(original);
            assert!(is_same, "{used} on {} bytes", original.len());
        };
        inputs.iter().rev().for_each(|(_, original)| check(original));
        prose(1, 15_000).chunks(3000).for_each(check);
        for_all(12, bytes(), |original| check(&original));
    });
    for spec in ["brotli:9", "brotli:10", "brotli:11"] {
        let (used, text) = (of_spec(spec), prose(1, 10_000));
        let is_same = |piece| used.compress(piece) == of_spec(spec).compress(piece);
        assert!(text.chunks(3000).all(is_same), "{spec}");
    }
}

#[test]
fn output_does_not_depend_on_the_room_that_it_is_given() {
    // Long enough for deflate to end several blocks.
    let original = [prose(1, 70_000), noise(2, 40_000), prose(3, 30_000)].concat();
    for_each_codec(|new| {
        let codec = new();
        let [tight, ample] = [0, 2 * original.len()].map(|capacity| {
            let mut packed = Vec::with_capacity(capacity);
            codec.codec.compress(&original, &mut packed).unwrap();
            packed
        });
        assert!(tight == ample, "{codec}: {} and {} bytes", tight.len(), ample.len());
    });
}

#[test]
fn a_call_after_a_failure_is_right() {
    let original = [prose(1, 5000), vec![0; 300_000]].concat();
    let whole = original.len() as u64;
    for_each_codec(|new| {
        let codec = new();
        let packed = codec.compress(&original);
        let (half, spoilt) =
            (&packed[..packed.len() / 2], [&packed[..20], &noise(1, 500)].concat());
        for (input, limit) in [(half, whole), (&spoilt, whole), (&packed, 1000), (&[], whole)] {
            for capacity in [0, 100, original.len()] {
                let _ = codec.codec.decompress(input, &mut Vec::with_capacity(capacity), limit);
                codec.assert_restores(&packed, &original, "data after a failure");
            }
        }
        let mut full = &mut [0; 10][..];
        assert!(codec.codec.decompress_to(&packed, &mut full, whole).is_err());
        codec.assert_restores(&packed, &original, "data after a failed write");
    });
}

#[test]
fn threads_may_share_a_codec() {
    for_each_codec(|new| {
        let shared = &new();
        thread::scope(|scope| {
            for seed in 0..3 {
                let original = prose(seed, 10_000);
                let expected = new().compress(&original);
                scope.spawn(move || {
                    for _ in 0..4 {
                        assert!(shared.compress(&original) == expected, "{shared}");
                        shared.assert_restores(&expected, &original, "one thread's input");
                    }
                });
            }
        });
    });
}
