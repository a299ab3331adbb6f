//! What each model makes of a baseline word.

use super::method::Method;
use super::stems;
use crate::vocabulary::Vocabulary;

/// A symbol of a model.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Text(&'a [u8]),
    /// A special symbol: no space, a change of case, or the stemming rule with this number.
    Mark(usize),
}

impl Method {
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
