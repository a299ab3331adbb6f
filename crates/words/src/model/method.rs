//! The list of models, and what each makes of a baseline word.

use super::stems;
use crate::vocabulary::Vocabulary;

/// One row of Mahoney's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Model {
    name: &'static str,
    pub(crate) method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Words,
    /// Uniform blocks of this many bytes.
    Grams(usize),
    /// Words that occur at most `most` times are spelled, in blocks of `gram` letters.
    Spelled {
        most: u64,
        gram: usize,
    },
    Spaces,
    Stems,
    Capitals,
    RarerCase,
}

impl Model {
    /// In the paper's order. A model's place here is its number in the format of `words`.
    pub const ALL: &[Self] = &[
        Self::new("words", Method::Words),
        Self::new("1-gram", Method::Grams(1)),
        Self::new("2-gram", Method::Grams(2)),
        Self::new("3-gram", Method::Grams(3)),
        Self::new("4-gram", Method::Grams(4)),
        Self::new("5-gram", Method::Grams(5)),
        Self::new("once-1-gram", Method::Spelled { most: 1, gram: 1 }),
        Self::new("once-2-gram", Method::Spelled { most: 1, gram: 2 }),
        Self::new("once-3-gram", Method::Spelled { most: 1, gram: 3 }),
        Self::new("once-4-gram", Method::Spelled { most: 1, gram: 4 }),
        Self::new("twice-1-gram", Method::Spelled { most: 2, gram: 1 }),
        Self::new("twice-2-gram", Method::Spelled { most: 2, gram: 2 }),
        Self::new("spaces", Method::Spaces),
        Self::new("stems", Method::Stems),
        Self::new("capitals", Method::Capitals),
        Self::new("rarer-case", Method::RarerCase),
    ];

    const fn new(name: &'static str, method: Method) -> Self {
        Self { name, method }
    }

    /// Its name in a table, and in `words:model=NAME`.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

/// A symbol of a model.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Text(&'a [u8]),
    /// A special symbol: no space, a change of case, or the stemming rule with this number.
    Mark(usize),
}

impl Method {
    /// How many special symbols it has.
    pub fn marks(self) -> usize {
        match self {
            Self::Words | Self::Grams(_) | Self::Spelled { .. } => 0,
            Self::Spaces | Self::Capitals | Self::RarerCase => 1,
            Self::Stems => stems::RULES.len(),
        }
    }

    /// Calls `emit` with the symbols for `word`, which occurs `count` times in `baseline`.
    pub fn rewrite(
        self,
        (word, count): (&[u8], u64),
        baseline: &Vocabulary,
        mut emit: impl FnMut(Piece),
    ) {
        match self {
            Self::Spelled { most, gram } if count <= most => {
                word.chunks(gram).map(Piece::Text).for_each(emit);
            }
            Self::Stems if let Some((stem, rule)) = stems::stem(word, count, baseline) => {
                emit(Piece::Text(stem));
                emit(Piece::Mark(rule));
            }
            Self::Capitals => {
                for part in word.chunk_by(|_, next| !next.is_ascii_uppercase()) {
                    if part[0].is_ascii_uppercase() {
                        emit(Piece::Mark(0));
                    }
                    emit(Piece::Text(&part.to_ascii_lowercase()));
                }
            }
            Self::RarerCase if let Some(other) = commoner_case(word, count, baseline) => {
                emit(Piece::Mark(0));
                emit(Piece::Text(&other));
            }
            _ => emit(Piece::Text(word)),
        }
    }
}

/// The word with its first letter in the other case, if that is more frequent. Lower case wins a
/// tie.
fn commoner_case(word: &[u8], count: u64, baseline: &Vocabulary) -> Option<Vec<u8>> {
    let mut other = word.to_vec();
    let first = other.first_mut().filter(|first| first.is_ascii_alphabetic())?;
    *first ^= b'a' ^ b'A';
    let wins_a_tie = first.is_ascii_lowercase();
    (baseline.count(&other) + u64::from(wins_a_tie) > count).then_some(other)
}
