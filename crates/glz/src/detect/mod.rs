//! Chooses the alphabet and the transform that suit a block.

mod records;
mod strides;

pub use records::column_layouts;
use strides::{choose_delta, even_slices};

use crate::alphabet::Alphabet;
use crate::options::{Choice, Options};
use crate::transform::Preparation;
use crate::transform::delta::Delta;

/// The sample is this many slices of this size: 64 KiB, which bounds the time on a large block.
const SAMPLE_SLICES: usize = 128;
const SLICE_BYTES: usize = 512;

// These thresholds were set by trial. A wrong choice costs size, and never correctness.
/// Text has white space in more than one byte of this many, unless it is mostly UTF-8.
const BYTES_PER_SPACE: usize = 100;
/// In text, control bytes and invalid UTF-8 are under this percentage.
const MAX_BINARY_PERCENT: usize = 15;
/// The capital transform needs words: a pair of lower-case letters in every so many bytes.
const BYTES_PER_LOWER_CASE_PAIR: usize = 50;

pub fn choose_preparation(block: &[u8], options: &Options) -> Preparation {
    let counts = ByteCounts::of(block);
    let text = options.delta != Choice::On
        && (counts.is_text() || [options.caps, options.utf8].contains(&Choice::On));
    if text {
        return counts.text_preparation(options);
    }
    let alphabet = Alphabet { text: false, utf8: false };
    Preparation { alphabet, capitals: false, records: false, delta: choose_delta(block, options) }
}

/// For records, which may have no white space. `None` if the block is binary data.
pub fn choose_records_preparation(block: &[u8], options: &Options) -> Option<Preparation> {
    let counts = ByteCounts::of(block);
    (options.delta != Choice::On && counts.is_printable())
        .then(|| Preparation { records: true, ..counts.text_preparation(options) })
}

/// Counts taken over slices from all along a block.
#[derive(Default)]
struct ByteCounts {
    bytes: usize,
    controls: usize,
    /// Bytes over 127 that are part of a UTF-8 character.
    utf8: usize,
    /// Those that are not.
    other_high: usize,
    lower_case_pairs: usize,
    spaces: usize,
}

impl ByteCounts {
    fn of(block: &[u8]) -> Self {
        let mut counts = Self::default();
        for slice in even_slices(block, SLICE_BYTES, SAMPLE_SLICES) {
            let count = |is: fn(u8) -> bool| slice.iter().filter(|byte| is(**byte)).count();
            let invalid: usize = slice.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
            counts.bytes += slice.len();
            counts.controls += count(|byte| byte < b' ' && !byte.is_ascii_whitespace());
            counts.spaces += count(|byte| byte.is_ascii_whitespace());
            counts.utf8 += count(|byte| byte > 127) - invalid;
            counts.other_high += invalid;
            let is_lower = |pair: &&[u8]| pair.iter().all(u8::is_ascii_lowercase);
            counts.lower_case_pairs += slice.windows(2).filter(is_lower).count();
        }
        counts
    }

    fn is_text(&self) -> bool {
        let has_breaks = self.spaces * BYTES_PER_SPACE > self.bytes || self.utf8 * 2 > self.bytes;
        has_breaks && self.is_printable()
    }

    fn text_preparation(&self, options: &Options) -> Preparation {
        Preparation {
            alphabet: Alphabet { text: true, utf8: options.utf8.or(self.is_utf8()) },
            capitals: options.caps.or(self.has_words()),
            records: false,
            delta: Delta::NONE,
        }
    }

    fn is_printable(&self) -> bool {
        (self.controls + self.other_high) * 100 < MAX_BINARY_PERCENT * self.bytes
    }

    /// True for plain ASCII too. That costs almost nothing, and the sample may have missed some
    /// UTF-8.
    fn is_utf8(&self) -> bool {
        self.utf8 >= self.other_high
    }

    fn has_words(&self) -> bool {
        self.lower_case_pairs * BYTES_PER_LOWER_CASE_PAIR > self.bytes
    }
}
