//! Rewritings that go before the grammar, each chosen from the data.

pub mod capital;
pub mod delta;
mod strides;

use crate::alphabet::Alphabet;
use crate::{Choice, Options};
use delta::Delta;
use strides::choose_delta;

/// How a block's bytes become terminals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preparation {
    pub alphabet: Alphabet,
    pub capitals: bool,
    /// Only in binary data.
    pub delta: Delta,
}

impl Preparation {
    pub fn choose(block: &[u8], options: &Options) -> Self {
        let census = Census::of(block);
        let text = options.delta != Choice::On
            && (census.is_text() || [options.caps, options.utf8].contains(&Choice::On));
        Self {
            alphabet: Alphabet { text, utf8: text && options.utf8.or(census.is_utf8()) },
            capitals: text && options.caps.or(census.has_words()),
            delta: if text { Delta::NONE } else { choose_delta(block, options) },
        }
    }

    /// The transformed block, or `None` if that is the block itself.
    pub fn apply(&self, block: &[u8]) -> Option<Vec<u8>> {
        if self.capitals { Some(capital::forward(block)) } else { self.delta.forward(block) }
    }
}

/// Counts taken over stretches spread through a block.
#[derive(Default)]
struct Census {
    bytes: usize,
    controls: usize,
    /// Bytes over 127 that are part of a UTF-8 character.
    utf8: usize,
    /// Those that are not.
    other_high: usize,
    lower_case_pairs: usize,
    spaces: usize,
}

impl Census {
    fn of(block: &[u8]) -> Self {
        let mut census = Self::default();
        for stretch in spread(block, 4096, 256) {
            let count = |is: fn(u8) -> bool| stretch.iter().filter(|byte| is(**byte)).count();
            let invalid: usize = stretch.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
            census.bytes += stretch.len();
            census.controls += count(|byte| byte < b' ' && !byte.is_ascii_whitespace());
            census.spaces += count(|byte| byte.is_ascii_whitespace());
            census.utf8 += count(|byte| byte > 127) - invalid;
            census.other_high += invalid;
            let is_lower = |pair: &&[u8]| pair.iter().all(u8::is_ascii_lowercase);
            census.lower_case_pairs += stretch.windows(2).filter(is_lower).count();
        }
        census
    }

    fn is_text(&self) -> bool {
        let has_breaks = self.spaces * 100 > self.bytes || self.utf8 * 2 > self.bytes;
        has_breaks && (self.controls + self.other_high) * 100 < 15 * self.bytes
    }

    /// Costs next to nothing when the sample has missed what little there is.
    fn is_utf8(&self) -> bool {
        self.utf8 >= self.other_high
    }

    fn has_words(&self) -> bool {
        self.lower_case_pairs * 50 > self.bytes
    }
}

/// At most `count` stretches of `length` bytes, at even steps. Each starts at a multiple of `length`.
fn spread(block: &[u8], length: usize, count: usize) -> impl Iterator<Item = &[u8]> {
    block.chunks(length).step_by(block.len().div_ceil(length * count).max(1))
}
