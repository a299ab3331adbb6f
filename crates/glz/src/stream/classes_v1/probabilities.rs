//! Adaptive probabilities of 32 choices, in each of several contexts.
//!
//! Coding a symbol only searches its context's table and counts the choice. The table is rebuilt
//! from the counts at intervals, which spreads that cost over many symbols.

use bytemuck::Zeroable;

use super::attributes::CONTEXT_CLASSES;
use crate::entropy::rans::{HALF_BITS, Span};
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Kernel, TABLE_CHOICES};

const TOTAL: u32 = 1 << HALF_BITS;

// The format fixes all the numbers here.

/// The most symbols that a table of lead classes, and one of buckets, serves before it is rebuilt.
/// More decode faster, and follow changes in the text more slowly.
const MAX_LEAD_TABLE_USES: u32 = 128;
const MAX_BUCKET_TABLE_USES: u32 = 64;
/// A context's counts are halved when they add up to this many times its table's most uses. More
/// give steadier probabilities, and follow changes more slowly.
const HALVING_FACTOR: u32 = 8;
/// How many counts of its own a context needs to weigh as much as those of all contexts.
const PRIOR_COUNTS: f32 = 16.0;
/// The counts of all contexts are halved when they add up to this.
const MAX_SHARED_COUNTS: u32 = 1 << 14;
/// A table serves for this many symbols, and one more for every [`COUNTS_PER_USE`] counts that it
/// was built from. So a new context, whose probabilities change fastest, is rebuilt most often.
const MIN_USES: u32 = 6;
const COUNTS_PER_USE: u32 = 3;
/// 2^23. Added to a smaller float, it leaves that number in the low bits, rounded to the nearest.
const ROUNDING_OFFSET: f32 = 8_388_608.0;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Model {
    /// By context class.
    pub lead_classes: Probabilities<CONTEXT_CLASSES, MAX_LEAD_TABLE_USES>,
    /// By lead class.
    pub buckets: Probabilities<LEAD_CLASSES, MAX_BUCKET_TABLE_USES>,
}

/// A table serves for at most `MAX_USES` symbols.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Probabilities<const CONTEXTS: usize, const MAX_USES: u32> {
    /// Where each choice's span starts.
    starts: [[i16; TABLE_CHOICES]; CONTEXTS],
    counts: [[u16; TABLE_CHOICES]; CONTEXTS],
    /// The counts of all contexts together, which stand in where a context has few of its own.
    shared: [u32; TABLE_CHOICES],
    /// How many more symbols each table serves.
    uses_left: [u8; CONTEXTS],
}

impl<const CONTEXTS: usize, const MAX_USES: u32> Probabilities<CONTEXTS, MAX_USES> {
    /// The choice whose span holds `slot`, which is then counted.
    #[inline(always)]
    pub fn choice_at(&mut self, kernel: impl Kernel, context: usize, slot: u32) -> (usize, Span) {
        let context = context % CONTEXTS;
        if self.uses_left[context] == 0 {
            std::hint::cold_path();
            self.rebuild_table(context);
        }
        let starts = &self.starts[context];
        let choice = kernel.find_span(starts, slot) % TABLE_CHOICES;
        let start = u32::from(starts[choice].cast_unsigned());
        // A span ends where the next starts. For the last choice that is the first start, 0, which
        // equals the total modulo `TOTAL`.
        let size = u32::from(starts[(choice + 1) % TABLE_CHOICES].cast_unsigned())
            .wrapping_sub(start)
            % TOTAL;
        self.uses_left[context] -= 1;
        self.counts[context][choice] += 1;
        self.shared[choice] += 1;
        (choice, Span { start, size })
    }

    #[inline(always)]
    fn rebuild_table(&mut self, context: usize) {
        let (counts, shared) = (&mut self.counts[context], &mut self.shared);
        let seen: u32 = counts.iter().map(|count| u32::from(*count)).sum();
        let all_seen: u32 = shared.iter().sum();
        // A choice's size is in proportion to its count plus its part of `PRIOR_COUNTS`, which is
        // divided as the shared counts are. Each size then gains 1, and up to a half by rounding,
        // so that much of the total is held back.
        let unit = (TOTAL - 3 * TABLE_CHOICES as u32 / 2) as f32 / (seen as f32 + PRIOR_COUNTS);
        let shared_unit = unit * PRIOR_COUNTS / (all_seen + TABLE_CHOICES as u32) as f32;
        let sizes: [i16; TABLE_CHOICES] = std::array::from_fn(|choice| {
            let size = f32::from(counts[choice]) * unit
                + (shared[choice] + 1).cast_signed() as f32 * shared_unit;
            // This rounds faster than a cast would.
            (size + ROUNDING_OFFSET).to_bits() as i16 + 1
        });
        let mut start = 0_i16;
        for (slot, size) in self.starts[context].iter_mut().zip(sizes) {
            (*slot, start) = (start, start.wrapping_add(size));
        }
        // Halving lets the probabilities follow changes in the text.
        if seen >= HALVING_FACTOR * MAX_USES {
            *counts = counts.map(|count| count - count / 2);
        }
        if all_seen >= MAX_SHARED_COUNTS {
            *shared = shared.map(|count| count - count / 2);
        }
        self.uses_left[context] = (seen / COUNTS_PER_USE + MIN_USES).min(MAX_USES) as u8;
    }
}
