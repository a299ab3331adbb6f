//! The size of a text under each model, for an ideal coder.

use super::method::{Method, Model, Piece};
use super::spaces::{Context, Spacing};
use super::stems::{self, StemmingRule};
use crate::tokens::Tokenizer;
use crate::vocabulary::Vocabulary;

/// Counts what all the models need in one pass. Its memory grows with the vocabularies, not the
/// text.
///
/// ```
/// let mut census = ltcb_words::Census::default();
/// census.feed(&b"abcd".repeat(100));
/// let bytes = census.finish().models.into_iter().find(|row| row.model.name() == "1-gram");
/// assert_eq!(bytes.map(|row| (row.text_bytes, row.vocabulary)), Some((100, 4)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Census {
    tokenizer: Tokenizer,
    words: Words,
    /// Blocks of 1 to 5 bytes.
    grams: [Grams; 5],
}

/// What a [`Census`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    /// A row for each of [`Model::ALL`].
    pub models: Vec<Ideal>,
    /// Each stemming rule, and how many words of the text it was applied to.
    pub stemming: Vec<(StemmingRule, u64)>,
}

/// The sizes that an ideal order-0 coder reaches with one model, to the nearest byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ideal {
    /// The model.
    pub model: Model,
    /// The entropy of the text's symbols.
    pub text_bytes: u64,
    /// The entropy of the dictionary's bytes, with no terminators or counts.
    pub dict_bytes: u64,
    /// How many different symbols there are.
    pub vocabulary: u64,
}

impl Ideal {
    /// The text and the dictionary together.
    pub fn total_bytes(&self) -> u64 {
        self.text_bytes + self.dict_bytes
    }

    fn new<'a>(
        model: Model,
        entries: impl Iterator<Item = (&'a [u8], u64)>,
        marks: &[u64],
    ) -> Self {
        let (mut text, mut dict) = (Entropy::default(), Entropy::default());
        let mut spelling = [0; 256];
        for (entry, count) in entries.filter(|&(_, count)| count > 0) {
            text.add(count);
            entry.iter().for_each(|&byte| spelling[usize::from(byte)] += 1);
        }
        // In the dictionary, a special symbol is one character that occurs nowhere else.
        for &count in marks.iter().filter(|&&count| count > 0) {
            text.add(count);
            dict.add(1);
        }
        spelling.into_iter().filter(|&count| count > 0).for_each(|count| dict.add(count));
        Self { model, text_bytes: text.bytes(), dict_bytes: dict.bytes(), vocabulary: text.symbols }
    }
}

impl Census {
    /// Counts the next piece of the text.
    pub fn feed(&mut self, piece: &[u8]) {
        self.tokenizer.feed(piece, |token| self.words.add(token));
        for (grams, size) in self.grams.iter_mut().zip(1..) {
            grams.feed(piece, size);
        }
    }

    /// Ends the text, and works out every model.
    pub fn finish(self) -> Tally {
        let Self { tokenizer, mut words, mut grams } = self;
        tokenizer.finish(|token| words.add(token));
        let baseline = &words.counted;
        let mut stemming = Vec::new();
        let ideal = |&model: &Model| match model.method {
            Method::Words => Ideal::new(model, baseline.iter(), &[]),
            Method::Grams(size) => {
                Ideal::new(model, std::mem::take(&mut grams[size - 1]).finish().iter(), &[])
            }
            Method::Spaces => {
                let kept = baseline.iter().map(|(word, count)| match word {
                    b" " => (word, count - words.removed_spaces),
                    _ => (word, count),
                });
                Ideal::new(model, kept, &[words.no_spaces])
            }
            method => {
                let (entries, marks) = rewrite_all(method, baseline);
                if method == Method::Stems {
                    stemming = stems::RULES.into_iter().zip(marks.iter().copied()).collect();
                }
                Ideal::new(model, entries.iter(), &marks)
            }
        };
        Tally { models: Model::ALL.iter().map(ideal).collect(), stemming }
    }
}

/// The counts of a model's entries and of its special symbols.
fn rewrite_all(method: Method, baseline: &Vocabulary) -> (Vocabulary, Vec<u64>) {
    let (mut entries, mut marks) = (Vocabulary::default(), vec![0; method.marks()]);
    for (word, count) in baseline.iter() {
        method.rewrite((word, count), baseline, |piece| match piece {
            Piece::Text(text) => _ = entries.add(text, count),
            Piece::Mark(mark) => marks[mark] += count,
        });
    }
    (entries, marks)
}

#[derive(Clone, Debug, Default)]
struct Words {
    counted: Vocabulary,
    context: Context,
    removed_spaces: u64,
    no_spaces: u64,
}

impl Words {
    #[inline]
    fn add(&mut self, token: &[u8]) {
        self.counted.add(token, 1);
        let spacing = self.context.advance(token);
        self.removed_spaces += u64::from(spacing == Spacing::Removed);
        self.no_spaces += u64::from(spacing == Spacing::NoSpace);
    }
}

#[derive(Clone, Debug, Default)]
struct Grams {
    counted: Vocabulary,
    /// The start of a block that the next piece completes.
    unfinished: Vec<u8>,
}

impl Grams {
    fn feed(&mut self, piece: &[u8], size: usize) {
        let (head, rest) = piece.split_at(piece.len().min(size - self.unfinished.len()));
        self.unfinished.extend_from_slice(head);
        if self.unfinished.len() == size {
            self.counted.add(&self.unfinished, 1);
            let whole = rest.len() - rest.len() % size;
            for start in (0..whole).step_by(size) {
                self.counted.add_within(rest, start..start + size);
            }
            rest[whole..].clone_into(&mut self.unfinished);
        }
    }

    /// The last block may be short.
    fn finish(mut self) -> Vocabulary {
        if !self.unfinished.is_empty() {
            self.counted.add(&self.unfinished, 1);
        }
        self.counted
    }
}

/// The information in a message, from the counts of its symbols: N log N − Σ n log n.
#[derive(Default)]
struct Entropy {
    symbols: u64,
    total: u64,
    sum: f64,
}

impl Entropy {
    fn add(&mut self, count: u64) {
        self.symbols += 1;
        self.total += count;
        self.sum += n_log_n(count);
    }

    fn bytes(&self) -> u64 {
        ((n_log_n(self.total) - self.sum) / 8.0).round() as u64
    }
}

fn n_log_n(n: u64) -> f64 {
    n as f64 * (n.max(1) as f64).log2()
}
