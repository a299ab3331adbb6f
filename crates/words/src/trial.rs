//! Trying the next stage before choosing. It may be very slow, so it only ever sees a bounded
//! sample.

use std::borrow::Cow;

use ltcb_codec::{Codec, Result};

const SLICES: usize = 8;

/// All of `input` if it is at most `bytes` long, and otherwise slices from all along it.
pub(crate) fn sample(input: &[u8], bytes: usize) -> Cow<'_, [u8]> {
    if input.len() <= bytes {
        return input.into();
    }
    let (stride, length) = (input.len() / SLICES, bytes / SLICES);
    let middles = input.chunks_exact(stride).map(|part| &part[(stride - length) / 2..][..length]);
    Vec::from_iter(middles).concat().into()
}

/// The size to which `next` compresses what `write` writes.
pub(crate) fn size(
    next: &dyn Codec,
    write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<usize> {
    let (mut written, mut compressed) = (Vec::new(), Vec::new());
    write(&mut written)?;
    next.compress(&written, &mut compressed)?;
    Ok(compressed.len())
}
