//! The .Z format and its decoder.

use ltcb_codec::{Error, Result};

use crate::memory::table;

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

const CODES: usize = 1 << MAX_BITS;

/// The decoder of the .Z format, which takes its input whole or in pieces.
pub struct Uncompress {
    bits: u32,
    block_mode: bool,
    // A prefix is always a lower code, so every chain ends, and the longest fits on the stack.
    prefixes: Box<[u16; CODES]>,
    suffixes: Box<[u8; CODES]>,
    stack: Box<[u8; CODES]>,
    next_code: usize,
    /// The code before this one, and the first byte of its string.
    previous: Option<(u16, u8)>,
    reader: CodeReader<'static>,
}

impl Uncompress {
    /// Moves `input` past the header.
    pub fn new(input: &mut &[u8]) -> Result<Self> {
        let Some([flags, body @ ..]) = input.strip_prefix(&MAGIC) else {
            return Err(Error::damaged("a .Z header is missing"));
        };
        let (bits, block_mode) = (u32::from(flags & !BLOCK_MODE), flags & BLOCK_MODE != 0);
        if !(MIN_BITS..=MAX_BITS).contains(&bits) {
            return Err(Error::damaged(format!("its codes have {bits} bits, not 9 to 16")));
        }
        *input = body;
        let (prefixes, suffixes, stack) = (table(0)?, table(0)?, table(0)?);
        let reader = CodeReader { body: &[], position: 0, width: MIN_BITS, width_start: 0 };
        let next_code = LITERALS + usize::from(block_mode);
        Ok(Self { bits, block_mode, prefixes, suffixes, stack, next_code, previous: None, reader })
    }

    /// Hands the string of each whole code in `piece` to `emit`, up to `limit` bytes in all.
    /// Returns how many bytes it has used. The next piece starts with the others.
    pub fn decode(
        &mut self,
        piece: &[u8],
        is_last: bool,
        limit: u64,
        mut emit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<usize> {
        let Self { bits, block_mode, mut next_code, mut previous, .. } = *self;
        let (prefixes, suffixes, stack) =
            (&mut *self.prefixes, &mut *self.suffixes, &mut *self.stack);
        let first_code = LITERALS + usize::from(block_mode);
        let mut reader = CodeReader { body: piece, ..self.reader };
        let mut allowed = limit;

        while let Some(code) = reader.read() {
            if block_mode && usize::from(code) == CLEAR {
                reader.set_width(MIN_BITS);
                (next_code, previous) = (first_code, None);
                continue;
            }
            let mut top = u16::MAX;
            let mut link = code;
            if usize::from(code) >= next_code {
                // Welch's special case: the string being defined is the previous one and its first
                // byte.
                let known =
                    previous.filter(|_| usize::from(code) == next_code && next_code < 1 << bits);
                let (prefix, byte) =
                    known.ok_or_else(|| Error::damaged("a code is not in the table"))?;
                top -= 1;
                stack[usize::from(top)] = byte;
                link = prefix;
            }
            while usize::from(link) >= LITERALS {
                top -= 1;
                stack[usize::from(top)] = suffixes[usize::from(link)];
                link = prefixes[usize::from(link)];
            }
            let first_byte = link as u8;
            top -= 1;
            stack[usize::from(top)] = first_byte;

            let string = &stack[usize::from(top)..CODES - 1];
            let Some(rest) = allowed.checked_sub(string.len() as u64) else {
                return Err(Error::OutputTooLarge { limit });
            };
            allowed = rest;
            emit(string)?;

            if let Some((prefix, _)) = previous
                && next_code < 1 << bits
            {
                prefixes[next_code] = prefix;
                suffixes[next_code] = first_byte;
                next_code += 1;
                if next_code == 1 << reader.width && reader.width < final_width(bits) {
                    reader.set_width(reader.width + 1);
                }
            }
            previous = Some((code, first_byte));
        }
        // An encoder pads only its last byte, so a whole byte left over is part of a lost code.
        if is_last && reader.unread_bits() >= 8 {
            return Err(Error::cut_off());
        }
        let used = (reader.position / 8).min(piece.len() as u64);
        let (position, width_start) =
            (reader.position - 8 * used, reader.width_start.wrapping_sub(8 * used));
        self.reader = CodeReader { body: &[], position, width: reader.width, width_start };
        (self.next_code, self.previous) = (next_code, previous);
        Ok(used as usize)
    }
}

/// Positions count bits. Skipping the rest of a group may pass the end of `body`.
struct CodeReader<'a> {
    body: &'a [u8],
    position: u64,
    width: u32,
    /// Where the first group of this width began. It wraps if that was in an earlier piece.
    width_start: u64,
}

impl CodeReader<'_> {
    fn unread_bits(&self) -> u64 {
        (self.body.len() as u64 * 8).saturating_sub(self.position)
    }

    #[inline]
    fn read(&mut self) -> Option<u16> {
        let window = match *self.body.get((self.position / 8) as usize..)? {
            [low, middle, high, ..] => u32::from_le_bytes([low, middle, high, 0]),
            [low, middle] if self.unread_bits() >= self.width.into() => {
                u32::from_le_bytes([low, middle, 0, 0])
            }
            _ => return None,
        };
        let code = window >> (self.position % 8) & ((1 << self.width) - 1);
        self.position += u64::from(self.width);
        Some(code as u16)
    }

    fn set_width(&mut self, width: u32) {
        let group_bits = GROUP * u64::from(self.width);
        let read = self.position.wrapping_sub(self.width_start);
        self.position += read.next_multiple_of(group_bits) - read;
        (self.width, self.width_start) = (width, self.position);
    }
}
