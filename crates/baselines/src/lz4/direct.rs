//! Decodes the kind of frame that we write straight into the output.
//!
//! liblz4's frame decoder goes through a buffer of its own whenever the room left is under the
//! frame's largest block size. With an output of the right size, that is so for the last block,
//! which for most files is the only one.

use std::ffi::c_uint;

use super::block;

pub(crate) const MAGIC: &[u8] = b"\x04\x22\x4d\x18";

/// Version 1 and independent blocks, with no block checksums, content size or dictionary.
const PLAIN_FLAGS: u8 = 0b0110_0000;
const HAS_CHECKSUM: u8 = 1 << 2;
/// Set in a block's size if the block is not compressed.
const IS_STORED: u32 = 1 << 31;

/// Decodes `input` within the capacity of `output`, if it is one sound, plain frame that fits.
///
/// Otherwise it returns `None` and leaves any bytes in `output`. The library's frame decoder then
/// reads the input, or says what is wrong with it.
pub(super) fn decode(input: &[u8], dictionary: &[u8], output: &mut Vec<u8>) -> Option<()> {
    let (&[flags, size_code, header_check], mut rest) =
        input.strip_prefix(MAGIC)?.split_first_chunk()?;
    let max_block: usize = match size_code {
        0x40 => 64 << 10,
        0x50 => 256 << 10,
        0x60 => 1 << 20,
        0x70 => 4 << 20,
        _ => return None,
    };
    if flags & !HAS_CHECKSUM != PLAIN_FLAGS
        || header_check != (xxh32(&[flags, size_code]) >> 8) as u8
    {
        return None;
    }
    while let size @ 1.. = read_u32(&mut rest)? {
        let bytes = rest.split_off(..(size & !IS_STORED) as usize)?;
        if bytes.len() > max_block {
            return None;
        } else if size & IS_STORED == 0 {
            block::append(bytes, dictionary, output, max_block)?;
        } else if bytes.len() <= output.capacity() - output.len() {
            output.extend_from_slice(bytes);
        } else {
            return None;
        }
    }
    let is_intact = flags & HAS_CHECKSUM == 0 || read_u32(&mut rest)? == xxh32(output);
    (is_intact && rest.is_empty()).then_some(())
}

fn read_u32(input: &mut &[u8]) -> Option<u32> {
    input.split_off(..4)?.try_into().ok().map(u32::from_le_bytes)
}

#[expect(unsafe_code, reason = "the checksum that is timed must be the library's own")]
fn xxh32(bytes: &[u8]) -> u32 {
    unsafe extern "C" {
        fn XXH32(input: *const u8, length: usize, seed: c_uint) -> c_uint;
    }
    // SAFETY: it only reads the bytes.
    unsafe { XXH32(bytes.as_ptr(), bytes.len(), 0) }
}
