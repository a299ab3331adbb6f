//! The capital transform: every word becomes a space and lower-case letters, after markers that say
//! how it really looked. `The`, `the` and `(the` then share one rule.

use std::io::{self, Write};

use wide::u8x16;

use crate::kernel::{Job, Kernel, dispatch};

/// The next word starts with a capital.
pub const CAPITAL: u8 = 0xfd;
/// The next word is all capitals.
pub const UPPER: u8 = 0xfe;
/// The next word has no space before it. Before `0`, `1` or `2`, it is a marker's byte itself.
pub const JOIN: u8 = 0xff;

pub fn forward(input: &[u8]) -> Vec<u8> {
    let mut output = Vec::with_capacity(input.len() + input.len() / 4);
    let mut at = 0;
    while let Some(&byte) = input.get(at) {
        let spaced = byte == b' ' && input.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
        if !spaced && !byte.is_ascii_alphabetic() {
            match byte.checked_sub(CAPITAL) {
                Some(marker) => output.extend([JOIN, b'0' + marker]),
                None => output.push(byte),
            }
            at += 1;
            continue;
        }
        if spaced {
            at += 1;
        } else {
            output.push(JOIN);
        }
        let capitals = input[at..].iter().take_while(|byte| byte.is_ascii_uppercase()).count();
        let lower =
            input[at + capitals..].iter().take_while(|byte| byte.is_ascii_lowercase()).count();
        let (marker, length) = match (capitals, lower) {
            (0, _) => (None, lower),
            (1, _) => (Some(CAPITAL), 1 + lower),
            (_, 0) => (Some(UPPER), capitals),
            // In `HTMLParser` the last capital starts a word of its own.
            _ => (Some(UPPER), capitals - 1),
        };
        output.extend(marker);
        output.push(b' ');
        output.extend(input[at..at + length].iter().map(u8::to_ascii_lowercase));
        at += length;
    }
    output
}

/// Text is restored in blocks of this size.
const BLOCK: usize = 16;
/// What becomes of a byte depends on this many before it, except in a word of capitals.
pub const LOOKBEHIND: usize = 2;
/// The most that is restored at once, so that it stays in the cache.
const PIECE: usize = 1 << 16;

/// Undoes [`forward`] on the way to `output`.
pub struct Inverse<W> {
    output: W,
    /// The last [`LOOKBEHIND`] bytes, and then those that are being restored.
    text: Vec<u8>,
    restored: Vec<u8>,
    /// The last byte was in a word of capitals.
    in_upper: bool,
}

impl<W: Write> Inverse<W> {
    pub fn new(output: W) -> Self {
        Self { output, text: vec![0; LOOKBEHIND], restored: Vec::new(), in_upper: false }
    }
}

impl<W: Write> Write for Inverse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(PIECE)];
        self.text.extend_from_slice(bytes);
        let padding = bytes.len().next_multiple_of(BLOCK) - bytes.len();
        // The padding is markers, because they are dropped from the output.
        self.text.extend(std::iter::repeat_n(CAPITAL, padding));
        self.restored.resize(self.restored.len().max(self.text.len()), 0);
        let Self { text, restored, in_upper, .. } = self;
        let length = dispatch(Restore { text, padding, restored, in_upper });
        self.text.copy_within(bytes.len()..bytes.len() + LOOKBEHIND, 0);
        self.text.truncate(LOOKBEHIND);
        self.output.write_all(&self.restored[..length]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// Undoes [`forward`] on a whole text of `length` bytes. In `text` it follows [`LOOKBEHIND`] zeros,
/// and a block of slack follows it.
pub fn restore<'a>(text: &mut [u8], length: usize, restored: &'a mut Vec<u8>) -> &'a [u8] {
    let text = &mut text[..LOOKBEHIND + length.next_multiple_of(BLOCK)];
    text[LOOKBEHIND + length..].fill(CAPITAL);
    restored.resize(restored.len().max(text.len()), 0);
    let length = dispatch(Restore { text, padding: 0, restored, in_upper: &mut false });
    &restored[..length]
}

struct Restore<'a> {
    text: &'a [u8],
    /// How many bytes at its end are no part of it.
    padding: usize,
    restored: &'a mut [u8],
    in_upper: &'a mut bool,
}

impl Job for Restore<'_> {
    type Output = usize;

    /// Most markers take no branch, because they come too often and too unevenly to predict.
    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> usize {
        let blocks = |from: usize| {
            self.text[from..].as_chunks::<BLOCK>().0.iter().map(|block| u8x16::from_array(*block))
        };
        // A bit for each byte of the last block that is in a word of capitals.
        let (mut length, mut upper) = (0, u32::from(*self.in_upper) << (BLOCK - 1));
        // Three views of the text, one byte apart, line each byte up with the two before it.
        for ((second_last, last), bytes) in blocks(0).zip(blocks(1)).zip(blocks(2)) {
            // 1. Drop each marker, and each space that a `JOIN` says was not in the original.
            let is_joined = equals(last, JOIN) | (equals(second_last, JOIN) & is_marker(last));
            let dropped = is_marker(bytes) | (is_joined & equals(bytes, b' '));
            // 2. Turn the digit of an escape back into its byte. Anything else just after `JOIN`
            // is dropped, so changing it does no harm. Make a capital of the letter that comes
            // after `CAPITAL` and its space.
            let mut capitals = equals(second_last, CAPITAL);
            upper = equals(second_last, UPPER).to_bitmask() | upper >> (BLOCK - 1);
            if upper != 0 {
                // Adding a word's first bit to the bits of the letters carries through the word.
                let letters = is_lower_case(bytes).to_bitmask();
                upper = ((letters + (upper & letters)) ^ letters) & letters;
                capitals |= bytes_of_bits(upper);
            }
            let bytes = bytes + (equals(last, JOIN) & u8x16::splat(CAPITAL - b'0'))
                - (capitals & u8x16::splat(b'a' - b'A'));
            // 3. Write the kept bytes, eight at a time. The next write overwrites the excess.
            let kept = !dropped.to_bitmask() as u16;
            for (half, kept) in bytes.to_array().as_chunks().0.iter().zip(kept.to_le_bytes()) {
                self.restored[length..][..half.len()].copy_from_slice(&kernel.compact(*half, kept));
                length += kept.count_ones() as usize;
            }
        }
        *self.in_upper = upper >> (BLOCK - 1 - self.padding) & 1 == 1;
        length
    }
}

/// All ones in each byte from a to z.
#[inline(always)]
fn is_lower_case(bytes: u8x16) -> u8x16 {
    bytes.max(u8x16::splat(b'a')).min(u8x16::splat(b'z')).simd_eq(bytes)
}

/// All ones in each byte whose bit is set.
#[inline(always)]
fn bytes_of_bits(bits: u32) -> u8x16 {
    const BIT_OF_BYTE: [u64; 2] = [u64::from_ne_bytes([1, 2, 4, 8, 16, 32, 64, 128]); 2];
    let repeated = [bits as u8, (bits >> 8) as u8].map(|half| u64::from_ne_bytes([half; 8]));
    let (repeated, bit_of_byte): (u8x16, u8x16) =
        (bytemuck::cast(repeated), bytemuck::cast(BIT_OF_BYTE));
    (repeated & bit_of_byte).simd_eq(bit_of_byte)
}

/// All ones in each byte that equals `byte`.
#[inline(always)]
fn equals(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.simd_eq(u8x16::splat(byte))
}

/// All ones in each byte that is a marker. The markers are the three highest values.
#[inline(always)]
fn is_marker(bytes: u8x16) -> u8x16 {
    bytes.max(u8x16::splat(CAPITAL)).simd_eq(bytes)
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    #[test]
    fn words_lose_their_capitals_and_gain_a_space() {
        let expected = b"\xff\xfd the\xfe html\xff\xfd parser (\xff v2) \xff2";
        assert_eq!(forward(b"The HTMLParser (v2) \xff"), expected);
    }

    #[test]
    fn any_bytes_come_back_however_they_are_cut_up() {
        for seed in 0..300 {
            let input: Vec<u8> = noise(seed, 200)
                .iter()
                .map(|n| b"aAABB  01\xfd\xfe\xff\n"[usize::from(*n) % 13])
                .collect();
            let mut restored = Vec::new();
            let mut inverse = Inverse::new(&mut restored);
            forward(&input)
                .chunks(1 + seed as usize % 70)
                .for_each(|piece| inverse.write_all(piece).unwrap());
            assert_eq!(restored, input);
        }
    }
}
