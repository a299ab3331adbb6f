//! The Burrows-Wheeler transform, as if the block ended in a sentinel below every byte.

use libsais::BwtConstruction;
use ltcb_codec::{Error, Result};

use crate::memory::filled;

/// The byte before each suffix, in the suffixes' order, and the primary index: the row of the whole
/// block, whose sentinel is left out. The block must not be empty.
pub(super) fn forward(block: &[u8]) -> Result<(Vec<u8>, usize)> {
    let (mut sorted, mut suffixes) = (filled(0, block.len())?, filled(0_i32, block.len())?);
    let primary = BwtConstruction::for_text(block)
        .in_borrowed_buffer(&mut sorted)
        .with_borrowed_temporary_array_buffer(&mut suffixes)
        .single_threaded()
        .run()
        .map_err(|error| Error::failed(format!("libsais: {error:?}")))?
        .primary_index();
    Ok((sorted, primary))
}

/// Appends the block. `primary` is from 1 to its length.
///
/// libsais has an inverse too, but it trusts its input, and this one may be damaged.
pub(super) fn inverse(sorted: &[u8], primary: usize, output: &mut Vec<u8>) -> Result<()> {
    let mut next_row = [0; 256];
    sorted.iter().for_each(|&byte| next_row[usize::from(byte)] += 1);
    // Row 0 is the empty suffix.
    let mut row = 1;
    for count in &mut next_row {
        (*count, row) = (row, row + *count);
    }
    // For each byte, where to find the one before it in the block.
    let mut before = filled(0_u32, sorted.len())?;
    for (link, &byte) in before.iter_mut().zip(sorted) {
        let row = &mut next_row[usize::from(byte)];
        *link = (*row - usize::from(*row >= primary)) as u32;
        *row += 1;
    }
    let (start, mut index) = (output.len(), 0);
    output.resize(start + sorted.len(), 0);
    for byte in output[start..].iter_mut().rev() {
        *byte = sorted[index];
        index = before[index] as usize;
    }
    Ok(())
}
