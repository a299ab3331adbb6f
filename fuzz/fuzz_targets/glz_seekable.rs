//! No seekable stream makes the decoder panic or hang, and a range agrees with the whole.

#![no_main]

use std::io::Cursor;

use ltcb_codec::varint;
use ltcb_glz::{DecodeOptions, RangeReader, decompress_file};

const LIMIT: u64 = 1 << 18;

/// The stream as a file, with the checksums that guard its head repaired. And its declared length.
fn as_file(stream: &[u8]) -> Option<(Vec<u8>, u64)> {
    let mut rest = stream.get(1..)?;
    let bytes = varint::read(&mut rest).ok().filter(|bytes| *bytes <= LIMIT)?;
    rest = rest.get(1..)?;
    let head_bytes = varint::read(&mut rest).ok()?.try_into().ok()?;
    let mut hasher = crc32fast::Hasher::new_with_initial(bytes as u32);
    hasher.update(rest.split_off(..head_bytes)?);

    let mut file = b"\x89GLZ\0".to_vec();
    file.extend([bytes as u32, stream.len() as u32].map(u32::to_le_bytes).as_flattened());
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file.extend(&stream[..stream.len() - rest.len()]);
    file.extend(hasher.finalize().to_le_bytes());
    file.extend(rest.get(4..)?);
    Some((file, bytes))
}

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let Some((file, bytes)) = as_file(stream) else { return };
    let (mut whole, mut part) = (Vec::new(), Vec::new());
    let options = DecodeOptions::new(LIMIT, 1 + stream.len() % 2);
    let is_sound = decompress_file(&file[..], &mut whole, options).is_ok();
    assert!(whole.len() as u64 <= bytes);

    let range = bytes / 2..bytes - bytes / 3;
    let mut reader = RangeReader::new(Cursor::new(file)).unwrap();
    let is_read = reader.read(range.clone(), &mut part).is_ok();
    assert!(!is_read || part.len() as u64 == range.end - range.start);
    assert!(!is_sound || part == whole[range.start as usize..range.end as usize]);
});
