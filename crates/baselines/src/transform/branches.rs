//! liblzma's branch converters, which make every call of one function the same bytes.

#![expect(unsafe_code, reason = "the bindings have no safe functions")]

use ltcb_codec::{Codec, Result, Transform, check_limit};

type Convert = unsafe extern "C" fn(start_offset: u32, bytes: *mut u8, size: usize) -> usize;

// In bcj.h and in the linked library, but only in its generated bindings.
unsafe extern "C" {
    fn lzma_bcj_x86_encode(start_offset: u32, bytes: *mut u8, size: usize) -> usize;
    fn lzma_bcj_x86_decode(start_offset: u32, bytes: *mut u8, size: usize) -> usize;
    fn lzma_bcj_arm64_encode(start_offset: u32, bytes: *mut u8, size: usize) -> usize;
    fn lzma_bcj_arm64_decode(start_offset: u32, bytes: *mut u8, size: usize) -> usize;
}

pub(super) const X86: Branches =
    Branches { encode: lzma_bcj_x86_encode, decode: lzma_bcj_x86_decode };
pub(super) const ARM64: Branches =
    Branches { encode: lzma_bcj_arm64_encode, decode: lzma_bcj_arm64_decode };

pub(super) struct Branches {
    encode: Convert,
    decode: Convert,
}

fn apply(convert: Convert, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    output.try_reserve_exact(input.len())?;
    output.extend_from_slice(input);
    // SAFETY: it changes only the bytes that it is given.
    unsafe { convert(0, output.as_mut_ptr(), output.len()) };
    Ok(())
}

impl Transform for Branches {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, _: &dyn Codec) -> Result<()> {
        apply(self.encode, input, output)
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        check_limit(input.len() as u64, limit)?;
        apply(self.decode, input, output)
    }

    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes
    }
}
