//! Cuts a whole text into the symbols of a model.

use ltcb_codec::Result;

use super::dictionary::Dictionary;
use crate::model::spaces::{Context, Spacing};
use crate::model::{Method, Piece};
use crate::tokens::tokens;
use crate::vocabulary::Vocabulary;

pub(super) struct Parse {
    pub dictionary: Dictionary,
    /// The text, as numbers in the dictionary.
    pub symbols: Vec<u32>,
}

impl Parse {
    pub fn new(text: &[u8], method: Method) -> Result<Self> {
        let (entries, mut symbols) = cut(text, method)?;
        let marks = method.marks();
        let mut counts = vec![0; marks + entries.len()];
        symbols.iter().for_each(|&symbol| counts[symbol as usize] += 1);

        // A space may have been removed every time that it occurred.
        let mut sorted: Vec<_> = (marks..counts.len()).filter(|&old| counts[old] > 0).collect();
        sorted.sort_unstable_by_key(|&old| entries.get(old - marks).0);
        let mut dictionary = Dictionary::new(counts[..marks].to_vec());
        let mut renumbered: Vec<u32> = (0..counts.len() as u32).collect();
        for old in sorted {
            renumbered[old] = dictionary.counts.len() as u32;
            dictionary.push(entries.get(old - marks).0, counts[old]);
        }
        symbols.iter_mut().for_each(|symbol| *symbol = renumbered[*symbol as usize]);
        Ok(Self { dictionary, symbols })
    }
}

/// The entries, and the text as symbols: the marks come first, and then the entries' numbers.
fn cut(text: &[u8], method: Method) -> Result<(Vocabulary, Vec<u32>)> {
    let (mut entries, mut symbols) = (Vocabulary::default(), Vec::new());
    let mut number = |piece: Piece| match piece {
        Piece::Text(entry) => (method.marks() + entries.add(entry, 1)) as u32,
        Piece::Mark(mark) => mark as u32,
    };
    match method {
        Method::Grams(size) => {
            symbols.try_reserve_exact(text.len().div_ceil(size))?;
            symbols.extend(text.chunks(size).map(Piece::Text).map(number));
        }
        Method::Words | Method::Spaces => {
            let mut context = Context::default();
            for token in tokens(text) {
                symbols.try_reserve(2)?;
                match context.advance(token) {
                    _ if method == Method::Words => {}
                    Spacing::Nothing => {}
                    Spacing::Removed => _ = symbols.pop(),
                    Spacing::NoSpace => symbols.push(number(Piece::Mark(0))),
                }
                symbols.push(number(Piece::Text(token)));
            }
        }
        _ => {
            let (baseline, words) = cut(text, Method::Words)?;
            // Word `id` becomes `rewritten[bounds[id]..bounds[id + 1]]`.
            let (mut rewritten, mut bounds) = (Vec::new(), vec![0]);
            for word in baseline.iter() {
                method.rewrite(word, &baseline, |piece| rewritten.push(number(piece)));
                bounds.push(rewritten.len());
            }
            for id in words {
                let pieces = &rewritten[bounds[id as usize]..bounds[id as usize + 1]];
                symbols.try_reserve(pieces.len())?;
                symbols.extend_from_slice(pieces);
            }
        }
    }
    Ok((entries, symbols))
}
