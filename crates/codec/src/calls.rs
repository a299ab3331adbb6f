//! The loops that the harness times. They are here because this crate is fully optimised.

use std::hint::black_box;

use crate::{Codec, Result};

/// One call of a codec, in either direction.
pub struct Call<'a> {
    /// What it reads.
    pub input: &'a [u8],
    /// It is emptied first.
    pub output: &'a mut Vec<u8>,
    /// The size of the message when it is not compressed.
    pub original_bytes: usize,
}

/// Makes all of `calls`, `repeats` times over.
#[inline(never)]
pub fn compress(codec: &dyn Codec, calls: &mut [Call<'_>], repeats: u32) -> Result<()> {
    each(calls, repeats, |call| codec.compress(black_box(call.input), call.output))
}

/// Likewise.
#[inline(never)]
pub fn decompress(codec: &dyn Codec, calls: &mut [Call<'_>], repeats: u32) -> Result<()> {
    each(calls, repeats, |call| {
        codec.decompress(black_box(call.input), call.output, call.original_bytes as u64)
    })
}

fn each(calls: &mut [Call], repeats: u32, make: impl Fn(&mut Call) -> Result<()>) -> Result<()> {
    for _ in 0..repeats {
        for call in &mut *calls {
            call.output.clear();
            make(call)?;
        }
    }
    Ok(())
}
