//! How the formats of our own begin: a version byte, the original's length as a varint, and then
//! the codec's settings.

use std::ops::RangeInclusive;

use ltcb_codec::{Error, Result, check_limit, check_version, varint};

pub(crate) fn write(output: &mut Vec<u8>, version: u8, length: usize) {
    output.push(version);
    varint::write(output, length as u64);
}

/// Checks the version, and returns the original's length.
pub(crate) fn read(input: &mut &[u8], version: u8, limit: u64) -> Result<usize> {
    check_version(*input.split_off_first().ok_or_else(Error::cut_off)?, version)?;
    check_limit(varint::read(input)?, limit)
}

/// Reads a varint that must be in `range`.
pub(crate) fn read_setting(input: &mut &[u8], range: RangeInclusive<u64>) -> Result<usize> {
    let invalid = || Error::damaged("its header is not valid");
    let value = Some(varint::read(input)?).filter(|value| range.contains(value));
    value.and_then(|value| value.try_into().ok()).ok_or_else(invalid)
}

/// Makes room for `more` bytes of an output that is declared to reach `length`.
///
/// It grows by doubling, so a damaged length costs no memory until that much data has been decoded.
#[inline]
pub(crate) fn make_room(output: &mut Vec<u8>, more: usize, length: usize) -> Result<()> {
    if output.capacity() - output.len() < more {
        let step = more.max(output.len()).max(1 << 16);
        output.try_reserve_exact(step.min(length - output.len()))?;
    }
    Ok(())
}
