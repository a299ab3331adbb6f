use ltcb_codec::{Error, Result};

use super::format::{BLOCK_MODE, CLEAR, GROUP, LITERALS, MAGIC, MAX_BITS, MIN_BITS, final_width};
use crate::memory::table;

const CODES: usize = 1 << MAX_BITS;

/// Hands each decoded string to `emit`, up to `limit` bytes in all.
pub(super) fn decode(
    input: &[u8],
    limit: u64,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (bits, block_mode, body) = read_header(input)?;
    let first_code = LITERALS + usize::from(block_mode);
    let mut reader = CodeReader { body, position: 0, width: MIN_BITS, width_start: 0 };
    // A prefix is always a lower code, so every chain ends, and the longest fits on the stack.
    let mut prefixes = table::<u16, CODES>(0)?;
    let mut suffixes = table::<u8, CODES>(0)?;
    let mut stack = table::<u8, CODES>(0)?;
    let mut next_code = first_code;
    // The code before this one, and the first byte of its string.
    let mut previous: Option<(u16, u8)> = None;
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
    reader.finish()
}

/// The widest code, whether [`CLEAR`] is in use, and the codes.
fn read_header(input: &[u8]) -> Result<(u32, bool, &[u8])> {
    let Some([flags, body @ ..]) = input.strip_prefix(&MAGIC) else {
        return Err(Error::damaged("a .Z header is missing"));
    };
    match u32::from(flags & !BLOCK_MODE) {
        bits @ MIN_BITS..=MAX_BITS => Ok((bits, flags & BLOCK_MODE != 0, body)),
        bits => {
            Err(Error::damaged(format!("its codes have {bits} bits, not {MIN_BITS} to {MAX_BITS}")))
        }
    }
}

/// Positions count bits. Skipping the rest of a group may pass the end of `body`.
struct CodeReader<'a> {
    body: &'a [u8],
    position: u64,
    width: u32,
    /// Where the first group of this width began.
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
        self.width_start += (self.position - self.width_start).next_multiple_of(group_bits);
        self.position = self.width_start;
        self.width = width;
    }

    /// An encoder pads only its last byte, so a whole byte left over is part of a lost code.
    fn finish(&self) -> Result<()> {
        if self.unread_bits() < 8 { Ok(()) } else { Err(Error::damaged("it is cut off")) }
    }
}
