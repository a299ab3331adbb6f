//! With room for the output we read an LZ4 frame ourselves. With a writer, liblz4 reads it.

use ltcb_testkit::{Subject, noise, prose};

use crate::of_spec;

fn assert_agrees_with_the_library(codec: &Subject, input: &[u8], length: usize) {
    let mut theirs = Vec::new();
    let expected = codec.codec.decompress_to(input, &mut theirs, u64::MAX);
    for capacity in [length.saturating_sub(1), length, length + 100_000] {
        let mut ours = Vec::with_capacity(capacity);
        let result = codec.codec.decompress(input, &mut ours, u64::MAX);
        assert_eq!(result.is_ok(), expected.is_ok(), "{result:?}, not {expected:?}");
        assert!(result.is_err() || ours == theirs);
    }
}

#[test]
fn every_cut_and_every_changed_bit_is_judged_as_the_library_does() {
    for check in ["on", "off"] {
        let codec = of_spec(&format!("lz4:1,check={check}"));
        for original in [Vec::new(), prose(1, 400), noise(2, 50)] {
            let packed = codec.compress(&original);
            let agrees =
                |input: &[u8]| assert_agrees_with_the_library(&codec, input, original.len());
            agrees(&packed.repeat(2));
            agrees(&[&packed[..], b"x"].concat());
            for position in 0..packed.len() {
                agrees(&packed[..position]);
                for bit in 0..8 {
                    let mut altered = packed.clone();
                    altered[position] ^= 1 << bit;
                    agrees(&altered);
                }
            }
        }
    }
}

#[test]
fn stored_and_compressed_blocks_follow_each_other() {
    let original = [vec![1; 4 << 20], noise(1, 4 << 20), prose(2, 5000)].concat();
    let codec = of_spec("lz4:1");
    assert_agrees_with_the_library(&codec, &codec.compress(&original), original.len());
}

#[test]
fn a_block_over_the_frames_largest_size_is_refused() {
    let codec = of_spec("lz4:1,check=off");
    let (small, large) = (codec.compress(b"a"), codec.compress(&[0; 70_000]));
    // The header is seven bytes, and the small frame's allows blocks of 64K.
    let frame = [&small[..7], &large[7..]].concat();
    assert!(codec.codec.decompress(&frame, &mut Vec::with_capacity(70_000), u64::MAX).is_err());
}
