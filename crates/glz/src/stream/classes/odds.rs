//! The odds of 32 choices in each of some contexts. A context's table is only searched for each symbol,
//! and is worked out again from its counts now and then.

use bytemuck::{Zeroable, zeroed_box};

use super::rans::{HALF_BITS, Span};
use super::traits::ROWS;
use crate::kernel::{Kernel, LANES};

const TOTAL: u32 = 1 << HALF_BITS;
/// How many counts of its own a context needs to weigh as much as those of all contexts.
const PRIOR: f32 = 16.0;
/// The counts of all contexts are halved when they add up to this.
const MOST_SHARED_COUNTS: u32 = 1 << 14;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Model {
    /// By row.
    pub lanes: Odds<ROWS, 128>,
    /// By lane.
    pub buckets: Odds<LANES, 64>,
}

impl Model {
    pub fn new() -> Box<Self> {
        zeroed_box()
    }
}

/// A table serves for at most `LONGEST_WAIT` symbols, and counts are halved at eight times that.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub struct Odds<const CONTEXTS: usize, const LONGEST_WAIT: u32> {
    /// Where each choice's span starts.
    starts: [[i16; LANES]; CONTEXTS],
    counts: [[u16; LANES]; CONTEXTS],
    /// What a thin context falls back on.
    shared: [u32; LANES],
    /// How many more symbols each table serves.
    waits: [u8; CONTEXTS],
}

impl<const CONTEXTS: usize, const LONGEST_WAIT: u32> Odds<CONTEXTS, LONGEST_WAIT> {
    /// The span of `choice`, which is then counted.
    #[inline(always)]
    pub fn span_of(&mut self, context: usize, choice: usize) -> Span {
        self.code(context, |_| choice).1
    }

    /// The choice whose span holds `slot`, which is then counted.
    #[inline(always)]
    pub fn choice_at(&mut self, kernel: impl Kernel, context: usize, slot: u32) -> (usize, Span) {
        self.code(
            context,
            #[inline(always)]
            |starts| kernel.lane_at(starts, slot),
        )
    }

    #[inline(always)]
    fn code(&mut self, context: usize, pick: impl Fn(&[i16; LANES]) -> usize) -> (usize, Span) {
        let context = context % CONTEXTS;
        if self.waits[context] == 0 {
            std::hint::cold_path();
            self.reckon(context);
        }
        let starts = &self.starts[context];
        let choice = pick(starts) % LANES;
        let start = u32::from(starts[choice].cast_unsigned());
        // The first start is 0, which stands for the total when it comes round again.
        let size =
            u32::from(starts[(choice + 1) % LANES].cast_unsigned()).wrapping_sub(start) % TOTAL;
        self.waits[context] -= 1;
        self.counts[context][choice] += 1;
        self.shared[choice] += 1;
        (choice, Span { start, size })
    }

    #[inline(always)]
    fn reckon(&mut self, context: usize) {
        let (counts, shared) = (&mut self.counts[context], &mut self.shared);
        let seen: u32 = counts.iter().map(|count| u32::from(*count)).sum();
        let all_seen: u32 = shared.iter().sum();
        // Each choice has its counts, a share of some more as all contexts go, and at least 1.
        let unit = (TOTAL - 3 * LANES as u32 / 2) as f32 / (seen as f32 + PRIOR);
        let shared_unit = unit * PRIOR / (all_seen + LANES as u32) as f32;
        let sizes: [i16; LANES] = std::array::from_fn(|choice| {
            let size = f32::from(counts[choice]) * unit
                + (shared[choice] + 1).cast_signed() as f32 * shared_unit;
            // The same as rounding to a whole number, which a cast would do more slowly.
            (size + 8_388_608.0).to_bits() as i16 + 1
        });
        let mut start = 0_i16;
        for (slot, size) in self.starts[context].iter_mut().zip(sizes) {
            (*slot, start) = (start, start.wrapping_add(size));
        }
        if seen >= 8 * LONGEST_WAIT {
            *counts = counts.map(|count| count - count / 2);
        }
        if all_seen >= MOST_SHARED_COUNTS {
            *shared = shared.map(|count| count - count / 2);
        }
        self.waits[context] = (seen / 3 + 6).min(LONGEST_WAIT) as u8;
    }
}
