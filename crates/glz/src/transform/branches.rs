//! The branch transform, for machine code: a relative address becomes absolute, so that every use
//! of one function or variable is the same string.
//!
//! Each page has its own kind of code, or none. So code is found anywhere in an archive, with no
//! need to know the formats of executables.

use std::io::{self, Write};

use ltcb_codec::{Error, Result, varint};

use crate::source::Source;

const PAGE_BYTES: usize = 1 << 13;
// These two were set by trial.
/// A page is code if the transform makes this many more of its addresses repeats.
const MIN_GAIN: i32 = 6;
/// How many earlier addresses are remembered.
const SEEN_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Code {
    None,
    X86,
    X86_64,
    Arm64,
}

const CODES: [Code; 4] = [Code::None, Code::X86, Code::X86_64, Code::Arm64];

impl Code {
    /// If an address starts at `at` in `page`: what its four bytes become. `start` is the page's
    /// place in the block. The change never alters whether there is an address here.
    #[inline(always)]
    fn convert(self, page: &[u8], start: u32, at: usize, undo: bool) -> Option<[u8; 4]> {
        let (bytes, place) = (*page[at..].first_chunk::<4>()?, start.wrapping_add(at as u32));
        let add = |value: u32, by: u32| {
            if undo { value.wrapping_sub(by) } else { value.wrapping_add(by) }
        };
        if self == Self::Arm64 {
            let word = u32::from_le_bytes(bytes);
            let changed = if word >> 26 == 0x25 {
                // BL.
                0x9400_0000 | add(word, place / 4) & 0x03ff_ffff
            } else if word & 0x9f00_0000 == 0x9000_0000 {
                // ADRP, whose lowest two bits are apart from the rest.
                let target = add(word >> 29 & 3 | word >> 3 & 0x1f_fffc, place >> 12);
                word & 0x9f00_001f | (target & 3) << 29 | (target & 0x1f_fffc) << 3
            } else {
                return None;
            };
            return Some(changed.to_le_bytes());
        }
        let is_address = match (self, &page[..at]) {
            (_, [.., 0xe8 | 0xe9]) => true,
            // An operand relative to the instruction pointer.
            (Self::X86_64, [.., 0x8b | 0x8d | 0x89 | 0xff | 0x10 | 0x28 | 0x6f, mode]) => {
                mode & 0xc7 == 5
            }
            _ => false,
        };
        if !is_address || !matches!(bytes[3], 0 | 0xff) {
            return None;
        }
        // The last byte is a sign, so there are 25 bits. Absolute, the other three go highest first.
        let turned = |[a, b, c, sign]: [u8; 4], is_absolute| {
            if is_absolute { [c, b, a, sign] } else { [a, b, c, sign] }
        };
        let address = add(u32::from_le_bytes(turned(bytes, undo)), place);
        Some(turned(((address << 7).cast_signed() >> 7).to_le_bytes(), !undo))
    }

    fn places(self, page: &[u8]) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let end = if self == Self::None { 0 } else { page.len() };
        (0..end).step_by(if self == Self::Arm64 { 4 } else { 1 })
    }

    /// Addresses may overlap, so the inverse must take them in the other order.
    fn apply(self, page: &mut [u8], start: u32, undo: bool) {
        // An ARM64 instruction's last byte says what it is, so the others are best predicted from it.
        let turn = |page: &mut [u8], is_due: bool| {
            if is_due && self == Self::Arm64 {
                page.as_chunks_mut::<4>().0.iter_mut().for_each(|word| word.reverse());
            }
        };
        turn(page, undo);
        let places = self.places(page);
        let step = |at: usize| {
            if let Some(bytes) = self.convert(page, start, at, undo) {
                page[at..at + 4].copy_from_slice(&bytes);
            }
        };
        if undo {
            places.for_each(step)
        } else {
            places.rev().for_each(step)
        };
        turn(page, !undo);
    }
}

/// The kind of code in each page of a block.
#[derive(Clone, PartialEq)]
pub struct Pages(Vec<Code>);

impl Pages {
    /// `None` if the block has no code.
    pub fn of(block: &[u8]) -> Option<Self> {
        // For each kind, the addresses that were seen as they are, and as they become.
        let mut seen = Vec::new();
        let choose = |(index, page): (usize, &[u8])| {
            if memchr::memchr(0, page).is_none() {
                return Code::None;
            }
            seen.resize((2 * CODES.len()) << SEEN_BITS, 0);
            let mut best = (Code::None, MIN_GAIN - 1);
            for code in CODES {
                let mut is_repeat = |table: usize, bytes: &[u8]| {
                    let value = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
                    let hash = value.wrapping_mul(0x9e37_79b1) >> (32 - SEEN_BITS);
                    let slot = &mut seen[(2 * code as usize + table) << SEEN_BITS | hash as usize];
                    i32::from(std::mem::replace(slot, value) == value)
                };
                let gain = |at: usize| {
                    let absolute = code.convert(page, (index * PAGE_BYTES) as u32, at, false)?;
                    Some(is_repeat(0, &absolute) - is_repeat(1, &page[at..]))
                };
                let gain = code.places(page).filter_map(gain).sum();
                best = if gain > best.1 { (code, gain) } else { best };
            }
            best.0
        };
        let pages = Vec::from_iter(block.chunks(PAGE_BYTES).enumerate().map(choose));
        pages.iter().any(|code| *code != Code::None).then_some(Self(pages))
    }

    pub fn forward(&self, block: &[u8]) -> Vec<u8> {
        let mut text = block.to_vec();
        for (index, (page, code)) in text.chunks_mut(PAGE_BYTES).zip(&self.0).enumerate() {
            code.apply(page, (index * PAGE_BYTES) as u32, false);
        }
        text
    }

    pub fn write(&self, output: &mut Vec<u8>) {
        for run in self.0.chunk_by(Code::eq) {
            varint::write(output, 4 * (run.len() as u64 - 1) + run[0] as u64);
        }
    }

    pub fn read(source: &mut Source<'_>, block_bytes: u64) -> Result<Self> {
        let (count, mut pages) = ((block_bytes as usize).div_ceil(PAGE_BYTES), Vec::new());
        while pages.len() < count {
            let run = source.varint()?;
            if run / 4 >= (count - pages.len()) as u64 {
                return Err(Error::damaged("it lists more pages than it has"));
            }
            pages.extend(std::iter::repeat_n(CODES[run as usize % 4], run as usize / 4 + 1));
        }
        Ok(Self(pages))
    }
}

/// Undoes [`Pages::forward`] on the way to `output`.
pub struct Inverse<W> {
    output: W,
    pages: Pages,
    index: usize,
    page: Vec<u8>,
}

impl<W: Write> Inverse<W> {
    pub fn new(pages: Pages, output: W) -> Self {
        Self { output, pages, index: 0, page: Vec::new() }
    }

    /// Writes the page that has begun.
    pub fn finish(&mut self) -> io::Result<()> {
        let code = self.pages.0.get(self.index).unwrap_or(&Code::None);
        code.apply(&mut self.page, (self.index * PAGE_BYTES) as u32, true);
        self.index += 1;
        self.output.write_all(&self.page).map(|()| self.page.clear())
    }
}

impl<W: Write> Write for Inverse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(PAGE_BYTES - self.page.len())];
        self.page.extend_from_slice(bytes);
        if self.page.len() == PAGE_BYTES {
            self.finish()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    #[test]
    fn any_bytes_come_back_as_any_code_however_they_are_cut_up() {
        let common = [0xe8, 0xe9, 0, 0xff, 0x8b, 5, 0x94, 0x97, 0x90];
        for seed in 0..60 {
            let pick = |byte: u8| common.get(usize::from(byte % 12)).copied().unwrap_or(byte);
            let input = Vec::from_iter(noise(seed, 20_000 + seed as usize).into_iter().map(pick));
            let pages = Pages(Vec::from_iter((0..3).map(|page| CODES[(seed as usize + page) % 4])));
            let (text, mut restored) = (pages.forward(&input), Vec::new());
            let mut inverse = Inverse::new(pages, &mut restored);
            text.chunks(1 + 211 * seed as usize)
                .for_each(|piece| inverse.write_all(piece).unwrap());
            inverse.finish().unwrap();
            assert!(text != input && restored == input, "seed {seed}");
        }
    }
}
