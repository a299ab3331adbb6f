//! What the strong model knows of the text so far, and the contexts that it makes of that.

use ltcb_codec::Result;

use crate::cm::contexts::KINDS;
use crate::cm::hashing::hash;
use crate::memory::table;

/// How many contexts keep bit histories.
pub(super) const CONTEXTS: usize = 24;
/// The first contexts occur often enough to keep frequencies too.
pub(super) const DENSE: usize = 8;
/// For each of those, a context that is like it but longer.
pub(super) const LONGER: [Option<usize>; DENSE] =
    [Some(1), Some(2), Some(3), Some(8), Some(5), None, None, None];
/// The contexts of 3, 4, 5, 6 and 9 bytes.
pub(super) const ORDERS: [usize; 5] = [2, 3, 8, 9, 10];
/// The contexts of 1 to 4 words.
pub(super) const WORDS: [usize; 4] = [4, 5, 11, 12];
/// In how many contexts a node has a vector in the network.
pub(super) const OUTPUTS: usize = 3;
/// How many contexts have a vector in the network.
pub(super) const FEATURES: usize = 12;
/// A word of up to this many letters is probably a function word.
const SHORT_WORD: u8 = 3;
/// This many letters at the start of a word stand for its stem.
const STEM: u8 = 5;
/// A word is also counted within each passage of 2 to these powers of bytes, since topics change.
const PASSAGE_BITS: [u32; 2] = [10, 14];
/// Columns past this say no more about the indent.
const MAX_INDENT: u8 = 24;

#[derive(Clone, Copy, Default)]
struct Word {
    /// The hash of its letters, without their case, or 0 if it has none yet.
    hash: u64,
    stem: u64,
    /// Its last letters, the latest lowest.
    ending: u32,
    length: u8,
    capital: bool,
}

impl Word {
    /// A guess at its part of speech: a short word itself, or a longer one's ending.
    fn class(self) -> u64 {
        let ending = if self.length > SHORT_WORD + 1 { self.ending & 0xffff } else { self.ending };
        u64::from(ending) << 1 | u64::from(self.capital)
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    start: usize,
    /// Its first byte that is not blank, and how many bytes come before that.
    first: u8,
    indent: u8,
}

pub(super) struct Text {
    /// The last 16 bytes, the latest lowest.
    pub recent: u128,
    /// The same without case, and with one space for each run of white space.
    folded: u128,
    /// The word so far, and those before it.
    words: [Word; 4],
    /// The stem of the last word that was longer than [`SHORT_WORD`].
    long_word: u64,
    /// The folded bytes since the last word.
    gap: u32,
    /// The last signs, the latest lowest.
    signs: u32,
    /// The brackets and quotes that are open, the innermost lowest.
    open: u64,
    /// The kinds of the latest bytes, a byte for each run of one kind.
    shape: u64,
    /// The digits of the number so far, and of the one before it.
    numbers: [u64; 2],
    /// This line, and the one before it.
    lines: [Line; 2],
    column: u8,
    /// The last two bytes that followed each pair of bytes.
    followers: Box<[u16; 1 << 16]>,
}

fn last(bytes: u128, count: u32) -> u64 {
    let kept = bytes & (u128::MAX >> (128 - 8 * count));
    hash((kept >> 64) as u64, kept as u64)
}

fn join<const N: usize>(parts: [u64; N]) -> u64 {
    parts.into_iter().fold(0, hash)
}

impl Text {
    pub fn new() -> Result<Self> {
        Ok(Self {
            recent: 0,
            folded: 0,
            words: Default::default(),
            long_word: 0,
            gap: 0,
            signs: 0,
            open: 0,
            shape: 0,
            numbers: [0; 2],
            lines: Default::default(),
            column: 0,
            followers: table(0)?,
        })
    }

    /// Takes in the byte at `position`.
    pub fn push(&mut self, byte: u8, position: usize) {
        let followers = &mut self.followers[usize::from(self.recent as u16)];
        *followers = *followers << 8 | u16::from(byte);
        let kind = KINDS[usize::from(byte)];
        let folded = if byte.is_ascii_whitespace() { b' ' } else { byte.to_ascii_lowercase() };
        let is_new = folded != b' ' || self.folded as u8 != b' ';
        self.recent = self.recent << 8 | u128::from(byte);
        if is_new {
            self.folded = self.folded << 8 | u128::from(folded);
        }
        if kind != self.shape as u8 {
            self.shape = self.shape << 8 | u64::from(kind);
        }
        if kind.is_ascii_alphabetic() {
            self.push_letter(byte);
        } else {
            self.end_word();
            if is_new {
                self.gap = self.gap << 8 | u32::from(if kind == b'0' { kind } else { folded });
            }
            if byte.is_ascii_punctuation() {
                self.push_sign(byte);
            }
        }
        if kind == b'0' {
            self.numbers[0] = hash(self.numbers[0], byte.into());
        } else if self.numbers[0] != 0 {
            self.numbers = [0, self.numbers[0]];
        }
        self.push_to_line(byte, position);
    }

    fn push_letter(&mut self, byte: u8) {
        let (word, letter) = (&mut self.words[0], byte.to_ascii_lowercase());
        word.hash = hash(word.hash, letter.into());
        word.ending = word.ending << 8 | u32::from(letter);
        word.length = word.length.saturating_add(1);
        word.capital |= letter != byte;
        if word.length <= STEM {
            word.stem = word.hash;
        }
    }

    fn end_word(&mut self) {
        let word = self.words[0];
        if word.length == 0 {
            return;
        }
        self.words.rotate_right(1);
        (self.words[0], self.gap) = (Word::default(), 0);
        if word.length > SHORT_WORD {
            self.long_word = word.stem;
        }
    }

    fn push_sign(&mut self, sign: u8) {
        self.signs = self.signs << 8 | u32::from(sign);
        match (self.open as u8, sign) {
            (b'(', b')') | (b'[', b']') | (b'{', b'}') | (b'<', b'>') | (b'"', b'"') => {
                self.open >>= 8;
            }
            (_, b'(' | b'[' | b'{' | b'<' | b'"') => self.open = self.open << 8 | u64::from(sign),
            _ => {}
        }
    }

    fn push_to_line(&mut self, byte: u8, position: usize) {
        let line = &mut self.lines[0];
        if byte == b'\n' {
            if line.first == 0 {
                // An empty line ends a paragraph, and whatever was left open in it.
                self.open = 0;
            }
            self.lines = [Line { start: position + 1, ..Line::default() }, *line];
            self.column = 0;
            return;
        }
        if line.first == 0 && !byte.is_ascii_whitespace() {
            (line.first, line.indent) = (KINDS[usize::from(byte)], self.column);
        }
        self.column = self.column.saturating_add(1);
    }

    /// The word so far, or else what has come since the last one.
    pub fn word(&self) -> u64 {
        let word = self.words[0];
        if word.length > 0 { word.hash } else { (self.gap & 0xffff).into() }
    }

    /// The last byte's kind and the column: what tells a space from a line break.
    fn layout(&self) -> u64 {
        (self.shape & 0xff) << 8 | u64::from(self.column)
    }

    /// The hashes of the contexts. `history` is the text, and `matched` the byte that a match
    /// predicts.
    pub fn contexts(&self, history: &[u8], matched: u64) -> [u64; CONTEXTS] {
        let [current, one, two, three] = self.words;
        let [line, line_above] = self.lines;
        let (word, gap, byte) = (self.word(), u64::from(self.gap), self.recent as u64 & 0xff);
        let above = history[line_above.start..line.start].get(usize::from(self.column));
        let above = u64::from(above.copied().unwrap_or(0));
        let followers = u64::from(self.followers[usize::from(self.recent as u16)]);
        let blank = if byte <= b' '.into() { byte } else { 0 };
        let [near, far] = PASSAGE_BITS.map(|bits| (history.len() >> bits) as u64);
        let contexts = [
            // The dense contexts.
            byte,
            last(self.recent, 2),
            last(self.recent, 3),
            last(self.recent, 4),
            join([word, blank, current.capital.into()]),
            join([word, gap, one.hash]),
            self.layout(),
            self.shape & 0xff_ffff_ffff,
            // Longer orders, and more words.
            last(self.folded, 5),
            last(self.recent, 6),
            last(self.folded, 9),
            join([word, gap, one.hash, two.hash]),
            join([word, one.hash, two.hash, three.hash]),
            // The word with a part of what came before it.
            join([word, two.hash]),
            join([word, gap, one.class()]),
            join([word, self.long_word]),
            join([word, self.open & 0xffff, (self.signs & 0xff).into(), blank]),
            // The words of the present passage.
            join([word, near]),
            join([word, far]),
            // What followed before.
            join([matched, byte]),
            join([followers, byte]),
            // Tables, numbers and the starts of lines.
            join([above, byte, line.first.into()]),
            join([self.numbers[0], self.numbers[1], self.shape & 0xffff]),
            join([
                self.shape & 0xff,
                self.column.min(MAX_INDENT).into(),
                line_above.indent.into(),
                line_above.first.into(),
                line.first.into(),
                ((line.start - line_above.start).min(255) / 8) as u64,
            ]),
        ];
        // The seed gives equal values in different contexts different hashes.
        std::array::from_fn(|index| hash((index as u64) << 33, contexts[index]))
    }

    /// The hashes of what the network is told.
    pub fn features(&self) -> [u64; FEATURES] {
        let [current, one, two, ..] = self.words;
        let features = [
            join([self.word(), current.capital.into()]),
            last(self.recent, 2),
            one.hash,
            two.hash,
            two.class(),
            one.class(),
            // A constant, whose vector is a bias.
            0,
            self.long_word,
            self.shape & 0xffff_ffff,
            self.gap.into(),
            join([self.open & 0xff, (self.signs & 0xffff).into()]),
            self.layout(),
        ];
        std::array::from_fn(|index| hash((index as u64) << 33, features[index]))
    }

    /// The contexts of a node's vectors: none, the word, and the last byte.
    pub fn output_contexts(&self) -> [u64; OUTPUTS] {
        [hash(1, 0), hash(2, self.word()), hash(3, self.recent as u64 & 0xff)]
    }

    /// Small contexts that select the mixers' weights.
    pub fn selectors(&self) -> [u8; 3] {
        let word = self.words[0];
        let place = word.length.min(7) << 1 | u8::from(word.capital);
        [place, self.column.min(127) / 4, hash(0, self.shape & 0xff_ffff) as u8]
    }
}
