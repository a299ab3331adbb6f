//! The forward direction of `dict`.

use std::ops::Range;

use ltcb_codec::{Error, Result};

use super::codewords::Codeword;
use super::order::qualifies;
use super::{Dict, END_OF_WORDS, ESCAPE, FORMAT_VERSION, LONGEST};
use crate::runs::for_each_word;
use crate::{Vocabulary, frame};

/// A shorter prefix is more often chance than a stem.
const SHORTEST_PREFIX: usize = 4;

/// A text whose words have been counted, so that it can be written with any threshold.
pub(super) struct Parsed<'a> {
    pub text: &'a [u8],
    pub words: Vocabulary,
    /// The number of each word of the text in turn, which saves looking it up twice.
    ids: Vec<u32>,
}

/// A codeword, and how many bytes at the start of a word it stands for. Both may be empty.
#[derive(Clone, Copy, Default)]
struct Replacement {
    codeword: Codeword,
    replaced: u8,
}

impl<'a> Parsed<'a> {
    pub fn new(text: &'a [u8]) -> Result<Self> {
        let (mut words, mut ids) = (Vocabulary::default(), Vec::new());
        ids.try_reserve(text.len() / 5)?;
        // Only this much of a word can be replaced. The extra byte keeps it out of the dictionary.
        let head = |word: Range<usize>| word.start..word.end.min(word.start + LONGEST + 1);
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

    /// Writes the whole output. If that would be no shorter than the text, it steps aside.
    pub fn write(&self, dict: &Dict, min: u64, output: &mut Vec<u8>) -> Result<()> {
        let listed = dict.order.list(self, min, dict.codewords);
        if !listed.is_empty() {
            output.try_reserve(self.text.len() + 1)?;
            self.write_dictionary(&listed, output);
            self.write_text(&self.replacements(dict, &listed), output);
        }
        if listed.is_empty() || output.len() >= self.text.len() {
            return frame::step_aside(self.text, output, FORMAT_VERSION);
        }
        frame::write_trailer(output, FORMAT_VERSION, dict.codewords.scheme);
        Ok(())
    }

    fn write_dictionary(&self, listed: &[usize], output: &mut Vec<u8>) {
        let mut previous: &[u8] = &[];
        for &id in listed {
            let word = self.words.get(id).0;
            let shared = word[..word.len() - 1].iter().zip(previous).take_while(|(a, b)| a == b);
            let shared = shared.count();
            output.push(shared as u8);
            output.extend_from_slice(&word[shared..]);
            previous = word;
        }
        output.push(END_OF_WORDS);
    }

    fn replacements(&self, dict: &Dict, listed: &[usize]) -> Vec<Replacement> {
        let mut whole = vec![Replacement::default(); self.words.len()];
        for (&id, codeword) in listed.iter().zip(dict.codewords.iter()) {
            whole[id] = Replacement { codeword, replaced: self.words.get(id).0.len() as u8 };
        }
        if !dict.prefixes {
            return whole;
        }
        let by_longest_prefix = |word: &[u8]| {
            let mut lengths = (SHORTEST_PREFIX..word.len()).rev();
            lengths.find_map(|length| {
                let found = whole[self.words.id(&word[..length])?];
                (found.replaced > found.codeword.length).then_some(found)
            })
        };
        let each = self.words.iter().zip(&whole).map(|((word, _), &own)| match own.replaced {
            0 => by_longest_prefix(word).unwrap_or(own),
            _ => own,
        });
        each.collect()
    }

    fn write_text(&self, replacements: &[Replacement], output: &mut Vec<u8>) {
        let text = self.text;
        let has_escapes = memchr::memchr(ESCAPE, text).is_some();
        let copy =
            |range: Range<usize>, output: &mut Vec<u8>| match text[range.start..].first_chunk() {
                _ if has_escapes => copy_escaped(&text[range], output),
                Some(window) if range.len() <= 16 => push_first::<16>(window, range.len(), output),
                _ => output.extend_from_slice(&text[range]),
            };
        // The text is written up to `done`, and the last run of literal high bytes ended at `literal`.
        let (mut done, mut literal) = (0, None);
        self.for_each_word(|word, id| {
            let Replacement { codeword, replaced } = replacements[id];
            copy(done..word.start, output);
            if literal == Some(word.start) && replaced > 0 {
                output.push(ESCAPE);
            }
            push_first(&codeword.bytes, codeword.length.into(), output);
            done = word.start + usize::from(replaced);
            if !text[word.start].is_ascii() && done < word.end {
                output.push(ESCAPE);
                literal = Some(word.end);
            }
        });
        copy(done..text.len(), output);
    }
}

/// A copy of fixed size and a cut are much faster than a copy of varying size.
#[inline]
fn push_first<const N: usize>(bytes: &[u8; N], length: usize, output: &mut Vec<u8>) {
    let end = output.len() + length;
    output.extend_from_slice(bytes);
    output.truncate(end);
}

fn copy_escaped(bytes: &[u8], output: &mut Vec<u8>) {
    for part in bytes.split_inclusive(|&byte| byte == ESCAPE) {
        output.extend_from_slice(part);
        if part.ends_with(&[ESCAPE]) {
            output.push(ESCAPE);
        }
    }
}
