//! No file makes `ltcb decompress` panic, hang or pass its limit, and each wrapper of `baselines`
//! gives a vector what it gives a writer.

#![no_main]

use std::io::Cursor;

use ltcb_codec::DecodeOptions;
use ltcb_runner::container::Decompressor;
use ltcb_testkit::Subject;

const LIMIT: u64 = 1 << 14;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = DecodeOptions::new(LIMIT, 1);
    let mut repaired = file.to_vec();
    match repaired.split_last_chunk_mut() {
        // With a wrong checksum nothing else would be read.
        Some((body, crc)) if file.starts_with(b"LTCB") => {
            *crc = crc32fast::hash(body).to_le_bytes()
        }
        _ => compare_wrappers(file),
    }
    let mut output = Vec::new();
    let registry = &ltcb_fuzz::registry();
    let decompressor = Decompressor { registry, name: "-".as_ref(), options, warn: &|_| () };
    let _ = decompressor.file(&mut Cursor::new(repaired), &mut output);
    assert!(output.len() as u64 <= LIMIT);
});

fn compare_wrappers(file: &[u8]) {
    let forms: [&[(&str, &str)]; 2] = [&[], &[("raw", "on")]];
    let families = ltcb_baselines::FAMILIES.iter();
    for (family, pairs) in families.flat_map(|family| forms.map(|pairs| (family, pairs))) {
        if family.params(None, pairs).is_ok() {
            let subject = Subject::new(family, None, pairs);
            // With room for the output, some wrappers take a shorter path.
            let _ = subject.codec.decompress(file, &mut Vec::with_capacity(LIMIT as usize), LIMIT);
            let _ = subject.decompress(file, LIMIT);
        }
    }
}
