//! No bytes make the decoder panic, hang or pass its limit. Seed it with `crates/glz/tests/golden`.

#![no_main]

use ltcb_glz::{DecodeOptions, decompress};

const LIMIT: usize = 1 << 20;

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let mut output = Vec::new();
    let _ = decompress(stream, &mut output, DecodeOptions::new(LIMIT as u64, 1 + stream.len() % 2));
    assert!(output.len() <= LIMIT);
});
