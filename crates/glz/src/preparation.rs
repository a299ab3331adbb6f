//! What is done to a block before its grammar is inferred.

use crate::alphabet::Alphabet;
use crate::transform::capital;
use crate::transform::delta::Delta;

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
