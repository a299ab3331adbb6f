//! The forward direction of `dict`.

use std::ops::Range;

use ltcb_codec::Result;

use super::codewords::{Codeword, Codewords, END_OF_WORDS, ESCAPE, FORMAT_VERSION};
use super::order::Order;
use super::parsed::Parsed;
use crate::frame;

/// A shorter prefix is more often a chance match than a stem.
const MIN_PREFIX_BYTES: usize = 4;

/// A codeword, and how many bytes at the start of a word it stands for. Both may be empty.
#[derive(Clone, Copy, Default)]
struct Replacement {
    codeword: Codeword,
    replaced: u8,
}

impl Parsed<'_> {
    /// Writes the whole output. If that would be no shorter than the text, it writes the text
    /// unchanged.
    pub fn write(&self, dict: &Dict, min: u64, output: &mut Vec<u8>) -> Result<()> {
        let listed = dict.order.list(self, min, dict.codewords);
        if !listed.is_empty() {
            output.try_reserve(self.text.len() + 1)?;
            self.write_dictionary(&listed, output);
            self.write_text(&self.replacements(dict, &listed), output);
        }
        if listed.is_empty() || output.len() >= self.text.len() {
            return frame::write_unchanged(self.text, output, FORMAT_VERSION);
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
            let mut lengths = (MIN_PREFIX_BYTES..word.len()).rev();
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
        // The text is written up to `done`, and the last run of literal high bytes ended at
        // `literal`.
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

/// A copy of fixed size and a truncation are much faster than a copy of varying size.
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

/// The keys of a `dict` spec.
pub(super) struct Dict {
    /// How often a word must occur, or `None` to find that by trial.
    pub min: Option<u64>,
    pub order: Order,
    pub codewords: Codewords,
    pub prefixes: bool,
    /// Whether to join wrapped lines, or `None` to find that by trial.
    pub joins_lines: Option<bool>,
}
