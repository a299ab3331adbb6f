//! Reversible transforms that go before the grammar.

pub mod branches;
pub mod capital;
pub mod columns;
pub mod delta;
pub mod lines;

use self::delta::Delta;
use crate::alphabet::Alphabet;

/// How a block's bytes become terminals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preparation {
    pub alphabet: Alphabet,
    pub capitals: bool,
    /// The text is the columns of records.
    pub records: bool,
    /// Only in binary data.
    pub delta: Delta,
}

impl Preparation {
    /// The transformed block, or `None` if that is the block itself.
    pub fn apply(&self, block: &[u8]) -> Option<Vec<u8>> {
        if self.capitals { Some(capital::forward(block)) } else { self.delta.forward(block) }
    }
}
