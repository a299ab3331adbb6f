//! The contexts in which a byte is predicted.

use super::hashing::hash;

/// How many contexts are too large to index, and are hashed.
pub(super) const HASHED: usize = 8;
/// How many are a single byte.
pub(super) const DIRECT: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct Contexts {
    /// The last eight bytes, the latest lowest.
    pub recent: u64,
    /// The hash of the word so far, without its case, or 0 between words.
    word: u64,
    previous_word: u64,
    /// The kinds of the latest bytes, a byte for each run of one kind.
    pub shape: u64,
    /// How long the line is so far, up to 127. It predicts the breaks in wrapped text.
    column: u8,
}

impl Contexts {
    /// The contexts once `byte` has followed.
    #[inline(always)]
    pub fn after(self, byte: u8) -> Self {
        let kind = KINDS[usize::from(byte)];
        let in_word = kind.is_ascii_alphabetic();
        Self {
            recent: self.recent << 8 | u64::from(byte),
            word: if in_word { hash(self.word, byte.to_ascii_lowercase().into()) } else { 0 },
            previous_word: if in_word || self.word == 0 { self.previous_word } else { self.word },
            shape: if kind == self.shape as u8 {
                self.shape
            } else {
                self.shape << 8 | u64::from(kind)
            },
            column: if byte == b'\n' { 0 } else { (self.column + 1).min(127) },
        }
    }

    /// Order 0, order 1, and the column.
    #[inline(always)]
    pub fn direct(&self) -> [u8; DIRECT] {
        [0, self.recent as u8, 2 * self.column + u8::from(self.word != 0)]
    }

    /// Orders 2 to 6, the word, the word with the one before it, and the shape.
    #[inline(always)]
    pub fn hashed(&self) -> [u64; HASHED] {
        let last = |bytes: u64, count: u32| bytes & (u64::MAX >> (64 - 8 * count));
        // A word follows a line break as it would follow a space.
        let gap = if self.recent as u8 == b'\n' { b' ' } else { self.recent as u8 };
        let word = self.word ^ u64::from(gap);
        let contexts = [
            last(self.recent, 2),
            last(self.recent, 3),
            last(self.recent, 4),
            last(self.recent, 5),
            last(self.recent, 6),
            word,
            hash(self.previous_word, word),
            last(self.shape, 5),
        ];
        // The seed gives equal values in different contexts different hashes.
        std::array::from_fn(|index| hash((index as u64) << 33, contexts[index]))
    }
}

/// One byte stands for the small letters, one for the capitals and one for the digits.
pub(super) static KINDS: [u8; 256] = {
    let mut kinds = [0; 256];
    let mut byte = 0;
    while byte < kinds.len() {
        kinds[byte] = match byte as u8 {
            // Bytes over 127 are the letters of other scripts, or the codes of a word dictionary.
            b'a'..=b'z' | 128.. => b'a',
            b'A'..=b'Z' => b'A',
            b'0'..=b'9' => b'0',
            other => other,
        };
        byte += 1;
    }
    kinds
};
