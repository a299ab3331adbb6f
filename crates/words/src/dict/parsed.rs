//! The words of a text, counted.

use std::ops::Range;

use ltcb_codec::{Error, Result};

use super::codewords::MAX_WORD_BYTES;
use crate::runs::for_each_word;
use crate::vocabulary::Vocabulary;

/// A text whose words have been counted, so that it can be written with any threshold.
pub(super) struct Parsed<'a> {
    pub text: &'a [u8],
    pub words: Vocabulary,
    /// The number of each word of the text in turn, which saves looking it up twice.
    ids: Vec<u32>,
}

impl<'a> Parsed<'a> {
    pub fn new(text: &'a [u8]) -> Result<Self> {
        let (mut words, mut ids) = (Vocabulary::default(), Vec::new());
        ids.try_reserve(text.len() / 5)?;
        // Only this much of a word can be replaced. The extra byte keeps it out of the dictionary.
        let head = |word: Range<usize>| word.start..word.end.min(word.start + MAX_WORD_BYTES + 1);
        for_each_word(text, |word| ids.push(words.add_within(text, head(word)) as u32));
        u32::try_from(words.len()).map_err(|_| Error::failed("there are too many words"))?;
        Ok(Self { text, words, ids })
    }

    /// Calls `each` with the place and the number of every word of the text.
    #[inline]
    pub fn for_each_word(&self, mut each: impl FnMut(Range<usize>, usize)) {
        let mut ids = self.ids.iter();
        for_each_word(self.text, |word| {
            if let Some(&id) = ids.next() {
                each(word, id as usize);
            }
        });
    }

    /// How many words reach the threshold.
    pub fn qualifying(&self, min: u64) -> usize {
        self.words.iter().filter(|&word| qualifies(word, min)).count()
    }
}

/// Whether a dictionary with this threshold may hold the word.
pub(super) fn qualifies((word, count): (&[u8], u64), min: u64) -> bool {
    count >= min && (2..=MAX_WORD_BYTES).contains(&word.len())
}
