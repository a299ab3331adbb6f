//! What the formats of this crate share.
//!
//! A transform's output ends with one byte: the format's version in the high half, and the scheme
//! in the low half. A trailer shifts no other byte, so unchanged data compresses as it would
//! without it.

use ltcb_codec::{Error, Result, check_limit, check_version};

/// The scheme of data that a transform left as it was.
pub(crate) const UNCHANGED: u8 = 0;

pub(crate) fn write_trailer(output: &mut Vec<u8>, version: u8, scheme: u8) {
    output.push(version << 4 | scheme);
}

/// Writes the input as it is, in place of whatever `output` holds.
pub(crate) fn write_unchanged(input: &[u8], output: &mut Vec<u8>, version: u8) -> Result<()> {
    output.clear();
    output.try_reserve_exact(input.len() + 1)?;
    output.extend_from_slice(input);
    write_trailer(output, version, UNCHANGED);
    Ok(())
}

/// Checks the version, and returns the scheme and all that comes before the trailer.
pub(crate) fn read_trailer(input: &[u8], version: u8) -> Result<(u8, &[u8])> {
    let (trailer, body) = input.split_last().ok_or_else(Error::cut_off)?;
    check_version(trailer >> 4, version)?;
    Ok((trailer & 0x0f, body))
}

pub(crate) fn unknown_scheme() -> Error {
    Error::damaged("it names an unknown scheme")
}

/// Appends `bytes`. The vector grows by doubling, but never past `limit`.
#[inline]
pub(crate) fn append(output: &mut Vec<u8>, bytes: &[u8], limit: u64) -> Result<()> {
    let length = check_limit((output.len() + bytes.len()) as u64, limit)?;
    if length > output.capacity() {
        let capacity = (2 * output.len() as u64).clamp(length as u64, limit);
        output.try_reserve_exact(capacity as usize - output.len())?;
    }
    output.extend_from_slice(bytes);
    Ok(())
}
