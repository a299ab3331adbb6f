//! The constants of the .Z format.

pub(super) const MAGIC: [u8; 2] = [0x1f, 0x9d];
/// The flag, in the third byte, which says that [`CLEAR`] is in use. The rest is the widest code.
pub(super) const BLOCK_MODE: u8 = 0x80;
pub(super) const MIN_BITS: u32 = 9;
pub(super) const MAX_BITS: u32 = 16;
/// Codes below this stand for one byte.
pub(super) const LITERALS: usize = 256;
/// The code that empties the table.
pub(super) const CLEAR: usize = LITERALS;
/// How many codes make a group.
pub(super) const GROUP: u64 = 8;

/// The width of the codes once a table of `2^bits` strings is full.
///
/// Every decoder in use widens from 9 bits to 10 when code 512 is next, even if the table ends
/// there.
pub(super) fn final_width(bits: u32) -> u32 {
    bits.max(MIN_BITS + 1)
}
