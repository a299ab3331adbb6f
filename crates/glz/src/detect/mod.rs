//! Chooses the alphabet and the transform that suit a block.

mod sample;
mod strides;

use sample::spread;
use strides::choose_delta;

use crate::alphabet::Alphabet;
use crate::options::{Choice, Options};
use crate::preparation::Preparation;
use crate::transform::delta::Delta;

pub fn choose_preparation(block: &[u8], options: &Options) -> Preparation {
    let census = Census::of(block);
    let text = options.delta != Choice::On
        && (census.is_text() || [options.caps, options.utf8].contains(&Choice::On));
    Preparation {
        alphabet: Alphabet { text, utf8: text && options.utf8.or(census.is_utf8()) },
        capitals: text && options.caps.or(census.has_words()),
        delta: if text { Delta::NONE } else { choose_delta(block, options) },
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
