//! The capital transform: every word becomes a space and lower-case letters, after markers that say
//! how it really looked. `The`, `the` and `(the` then share one rule.

use std::io::{self, Write};

use wide::u8x32;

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

/// Text is searched and copied in blocks of this size.
const BLOCK: usize = 32;
/// The most bytes that a marker governs, apart from a run of capitals: `JOIN CAPITAL ' ' letter`.
const REACH: usize = 4;

/// Undoes [`forward`] on the way to `output`. Call [`Inverse::finish`] at the end.
pub struct Inverse<W> {
    output: W,
    /// What has come but is not yet restored.
    pending: Vec<u8>,
    restored: Vec<u8>,
    /// The next letters belong to a word of capitals.
    in_upper: bool,
}

impl<W: Write> Inverse<W> {
    pub fn new(output: W) -> Self {
        Self { output, pending: Vec::new(), restored: Vec::new(), in_upper: false }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.restore(self.pending.len())
    }

    /// Restores what is pending up to `end`, or to the end of the marker that reaches over it.
    fn restore(&mut self, end: usize) -> io::Result<()> {
        let length = self.pending.len();
        self.pending.resize(length + BLOCK + REACH, 0);
        self.restored.resize(self.restored.len().max(self.pending.len()), 0);
        let (text, restored) = (self.pending.as_slice(), self.restored.as_mut_slice());
        let (mut from, mut to) = (0, 0);
        while from < end {
            if self.in_upper {
                let letters =
                    text[from..end].iter().take_while(|byte| byte.is_ascii_lowercase()).count();
                for (restored, letter) in restored[to..].iter_mut().zip(&text[from..from + letters])
                {
                    *restored = letter.to_ascii_uppercase();
                }
                (from, to) = (from + letters, to + letters);
                self.in_upper = from == end;
                continue;
            }
            let block = &text[from..][..BLOCK];
            restored[to..][..BLOCK].copy_from_slice(block);
            let plain = before_marker(block).min(end - from);
            (from, to) = (from + plain, to + plain);
            if plain == BLOCK || from == end {
                continue;
            }

            let joins = text[from] == JOIN;
            from += usize::from(joins);
            let marker = text[from];
            if joins && matches!(marker, b'0'..=b'2') {
                restored[to] = CAPITAL + (marker - b'0');
                (from, to) = (from + 1, to + 1);
                continue;
            }
            // What is left is an optional case marker, the space, and the first letter.
            let is_cased = marker >= CAPITAL;
            from += usize::from(is_cased) + 1;
            restored[to] = b' ';
            to += usize::from(!joins);
            restored[to] = text[from] & if is_cased { !0x20 } else { !0 };
            (from, to) = (from + 1, to + 1);
            self.in_upper = marker == UPPER;
        }
        self.pending.truncate(length);
        self.pending.drain(..from.min(length));
        self.output.write_all(&self.restored[..to])
    }
}

/// How many bytes of a block come before its first marker.
#[inline(always)]
fn before_marker(block: &[u8]) -> usize {
    let markers = u8x32::from(std::array::from_fn::<u8, BLOCK, _>(|index| block[index]));
    markers.max(u8x32::splat(CAPITAL)).simd_eq(markers).to_bitmask().trailing_zeros() as usize
}

impl<W: Write> Write for Inverse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(1 << 17)];
        self.pending.extend_from_slice(bytes);
        self.restore(self.pending.len().saturating_sub(REACH))?;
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
            inverse.finish().unwrap();
            assert_eq!(restored, input);
        }
    }
}
