//! The paper's lexical analysis: tokens by frequency and rank, and Zipf's law.

mod facts;

use std::cmp::Reverse;

use facts::FactFinder;
use ltcb_words::{Tokenizer, Vocabulary};

use crate::Line;

pub use facts::Facts;

/// How many ranks to a decade the fit looks at.
const FIT_STEPS: f64 = 20.0;

/// Counts a file's tokens: each run of letters, and each other byte.
#[derive(Default)]
pub struct WordCounter {
    tokenizer: Tokenizer,
    vocabulary: Vocabulary,
    growth: Growth,
    facts: FactFinder,
}

/// All that a [`WordCounter`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexicon {
    /// One for each frequency that occurs, from the highest.
    pub ranks: Vec<Rank>,
    /// How the vocabulary grew.
    pub growth: Growth,
    /// Facts about the bytes.
    pub facts: Facts,
}

/// A row of the paper's table: the tokens of one frequency.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rank {
    /// How often each occurs.
    pub frequency: u64,
    /// How many tokens occur at least that often. As in the paper, ties share their last rank.
    pub rank: u64,
    /// In byte order. Never empty.
    pub tokens: Vec<Box<[u8]>>,
}

/// The law frequency = `scale` / rank ^ `exponent`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zipf {
    /// 1 in Zipf's own law.
    pub exponent: f64,
    /// The fitted frequency at rank 1.
    pub scale: f64,
}

impl WordCounter {
    /// Takes the next piece of the file.
    pub fn feed(&mut self, piece: &[u8]) {
        self.tokenizer.feed(piece, |token| count(token, &mut self.vocabulary, &mut self.growth));
        self.facts.feed(piece);
    }

    /// Ends the file.
    pub fn finish(self) -> Lexicon {
        let Self { tokenizer, mut vocabulary, mut growth, facts } = self;
        tokenizer.finish(|token| count(token, &mut vocabulary, &mut growth));
        let mut entries: Vec<_> = vocabulary.iter().collect();
        entries.sort_unstable_by_key(|&(token, frequency)| (Reverse(frequency), token));
        let mut rank = 0;
        let row = |ties: &[(&[u8], u64)]| {
            rank += ties.len() as u64;
            let tokens = ties.iter().map(|(token, _)| Box::from(*token)).collect();
            Rank { frequency: ties[0].1, rank, tokens }
        };
        let ranks = entries.chunk_by(|a, b| a.1 == b.1).map(row).collect();
        Lexicon { ranks, growth, facts: facts.finish(vocabulary.iter().map(|(token, _)| token)) }
    }
}

#[inline]
fn count(token: &[u8], vocabulary: &mut Vocabulary, growth: &mut Growth) {
    let known = vocabulary.len();
    let is_new = vocabulary.add(token, 1) == known;
    if token.first().is_some_and(u8::is_ascii_alphabetic) {
        growth.add(is_new);
    }
}

impl Lexicon {
    /// How many tokens the file has.
    pub fn tokens(&self) -> u64 {
        self.ranks.iter().map(|row| row.frequency * row.tokens.len() as u64).sum()
    }

    /// How many of them differ.
    pub fn vocabulary(&self) -> u64 {
        self.ranks.last().map_or(0, |row| row.rank)
    }

    /// The row of the token that comes at this place, counted from 1.
    pub fn at(&self, place: u64) -> Option<&Rank> {
        self.ranks.get(self.ranks.partition_point(|row| row.rank < place))
    }

    /// The least-squares line through log frequency against log rank. The ranks are taken at even
    /// steps of their logarithm, or the rare tokens would decide alone. It needs two tokens.
    pub fn zipf(&self) -> Option<Zipf> {
        let places = (0..).map(|step| 10_f64.powf(f64::from(step) / FIT_STEPS).round() as u64);
        let point = |place| Some(((place as f64).ln(), (self.at(place)?.frequency as f64).ln()));
        let mut points: Vec<(f64, f64)> = places.map_while(point).collect();
        points.dedup();
        let line = (points.len() > 1).then(|| Line::fit(&points))?;
        // Subtracting from zero never gives -0.
        Some(Zipf { exponent: 0.0 - line.slope, scale: line.fitted(0).exp() })
    }
}

/// The paper's block. A short text gets the largest power of two that gives enough blocks.
const MAX_BLOCK_WORDS: u64 = 1 << 17;
const MIN_BLOCKS: usize = 64;

/// The number of distinct words along a text, as in Alexandru Mosoi's two graphs in the paper.
/// Only runs of letters count as words here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Growth {
    /// How many words make a block.
    pub block_words: u64,
    /// The vocabulary at the end of each whole block.
    vocabulary_by_block: Vec<u64>,
    /// How many words the text has.
    pub words: u64,
    /// How many of them differ.
    pub vocabulary: u64,
}

impl Default for Growth {
    fn default() -> Self {
        Self { block_words: 1, vocabulary_by_block: Vec::new(), words: 0, vocabulary: 0 }
    }
}

impl Growth {
    /// For each whole block: the words so far, the vocabulary so far, and the block's new words.
    pub fn blocks(&self) -> impl Iterator<Item = (u64, u64, u64)> {
        let before = std::iter::once(&0).chain(&self.vocabulary_by_block);
        let blocks = (1..).zip(self.vocabulary_by_block.iter().zip(before));
        blocks.map(|(block, (now, before))| (block * self.block_words, *now, now - before))
    }

    #[inline]
    fn add(&mut self, is_new: bool) {
        self.words += 1;
        self.vocabulary += u64::from(is_new);
        if self.words & (self.block_words - 1) == 0 {
            self.end_block();
        }
    }

    #[cold]
    fn end_block(&mut self) {
        let blocks = &mut self.vocabulary_by_block;
        blocks.push(self.vocabulary);
        if blocks.len() == 2 * MIN_BLOCKS && self.block_words < MAX_BLOCK_WORDS {
            *blocks = blocks.iter().copied().skip(1).step_by(2).collect();
            self.block_words *= 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lexicon(text: &[u8]) -> Lexicon {
        let [whole, cut] = [text.len().max(1), 1].map(|piece_bytes| {
            let mut counter = WordCounter::default();
            text.chunks(piece_bytes).for_each(|piece| counter.feed(piece));
            counter.finish()
        });
        assert_eq!(whole, cut);
        whole
    }

    #[test]
    fn the_fit_finds_a_planted_exponent() {
        let row = |rank: u64| {
            let frequency = (1e12 / (rank as f64).powf(1.3)) as u64;
            Rank { frequency, rank, tokens: vec![Box::default()] }
        };
        let planted = Lexicon { ranks: (1..5000).map(row).collect(), ..lexicon(b"") };
        let Zipf { exponent, scale } = planted.zipf().unwrap();
        assert!((exponent - 1.3).abs() < 1e-6 && (scale / 1e12 - 1.0).abs() < 1e-6);
        assert_eq!([b"" as &[u8], b"one"].map(|text| lexicon(text).zipf()), [None; 2]);
    }

    #[test]
    fn growth_counts_new_words_by_block() {
        let word = |n: u32| [b'a' + (n / 26) as u8, b'a' + (n % 26) as u8, b' '];
        let text: Vec<u8> = (0..301).flat_map(|n| word(n % 10)).collect();
        let growth = lexicon(&text).growth;
        assert_eq!((growth.words, growth.vocabulary, growth.blocks().count()), (301, 10, 75));
        let blocks: Vec<_> = growth.blocks().take(4).collect();
        assert_eq!(blocks, [(4, 4, 4), (8, 8, 4), (12, 10, 2), (16, 10, 0)]);
    }

    #[test]
    fn facts_survive_any_cut() {
        let page = "<title>é</title><text a>#Redirect x</text><title>€</title><text>no #REDIRECT";
        let facts = lexicon(page.repeat(20).as_bytes()).facts;
        assert_eq!((facts.titles, facts.redirects, facts.invalid_utf8_at), (40, 20, None));
        assert!(facts.absent_bytes.contains(&b'z') && !facts.absent_bytes.contains(&0xc3));
        for text in [&b"ab\xe2\x82"[..], b"ab\xe2\x82cd\xff", b"\xc3\xa9\xc0\x80"] {
            assert_eq!(lexicon(text).facts.invalid_utf8_at, Some(2));
        }
    }
}
