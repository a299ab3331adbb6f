//! The probabilities of 32 choices in one context.
//!
//! Coding a choice only searches the table and counts the choice. The table is rebuilt from the
//! counts at intervals, which spreads that cost over many choices.

use bytemuck::Zeroable;

use super::rans::{HALF_BITS, Span};
use crate::kernel::{Kernel, TABLE_CHOICES};

const TOTAL: u32 = 1 << HALF_BITS;
/// 2^23. Added to a smaller float, it leaves that number in the low bits, rounded to the nearest.
const ROUNDING_OFFSET: f32 = 8_388_608.0;
const MAX_USES: u8 = 192;
/// As many floats as a vector register holds.
const LANES: usize = 8;

/// A number for each choice.
pub type Weights = [f32; TABLE_CHOICES];

/// All zeros is a table that is due to be built.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Table {
    /// Where each choice's span starts, and where the last ends.
    bounds: [i16; TABLE_CHOICES + 1],
    /// How often each choice was made since the table was built.
    recent: [u8; TABLE_CHOICES],
    uses: u8,
    uses_left: u8,
}

impl Table {
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.uses_left == 0
    }

    /// The span of `choice`, which is then counted.
    #[inline(always)]
    pub fn span_of(&mut self, choice: usize) -> Span {
        let choice = choice % TABLE_CHOICES;
        let [start, end] =
            [choice, choice + 1].map(|at| u32::from(self.bounds[at].cast_unsigned()));
        self.uses_left -= 1;
        self.recent[choice] += 1;
        Span { start, size: end - start }
    }

    /// The choice whose span holds `slot`, which is then counted.
    #[inline(always)]
    pub fn choice_at(&mut self, kernel: impl Kernel, slot: u32) -> (usize, Span) {
        let [ref starts @ .., _] = self.bounds;
        let choice = kernel.find_span(starts, slot) % TABLE_CHOICES;
        (choice, self.span_of(choice))
    }

    /// How often each choice was made since it was built, and their sum. It must be due.
    #[inline(always)]
    pub fn take_recent(&mut self) -> (Weights, f32) {
        let recent = std::mem::take(&mut self.recent);
        (each_choice(|choice| f32::from(recent[choice])), self.uses.into())
    }

    /// Makes the spans proportional to `weights`, for the next `uses` choices. No weight is
    /// negative, and some are above 0.
    #[inline(always)]
    pub fn build(&mut self, kernel: impl Kernel, weights: &Weights, uses: u8) {
        // Each size gains 1, and up to a half by rounding, so that much of the total is held back.
        let unit = (TOTAL - 3 * TABLE_CHOICES as u32 / 2) as f32 / sum(weights);
        // This rounds faster than a cast would.
        let sizes: [i16; TABLE_CHOICES] =
            each_choice(|choice| (weights[choice] * unit + ROUNDING_OFFSET).to_bits() as i16 + 1);
        let [_, ends @ ..] = &mut self.bounds;
        *ends = kernel.running_sums(&sizes);
        self.bounds[TABLE_CHOICES] = TOTAL as i16;
        (self.uses, self.uses_left) = (uses, uses);
    }

    /// Makes `choice` the only one, so that it costs nothing.
    pub fn build_certain(&mut self, choice: usize) {
        self.bounds = std::array::from_fn(|at| if at > choice { TOTAL as i16 } else { 0 });
        (self.recent, self.uses_left) = ([0; TABLE_CHOICES], u8::MAX);
    }
}

/// Like `array::from_fn`, but always inlined, and so compiled with the kernel's instructions.
#[inline(always)]
pub fn each_choice<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; TABLE_CHOICES] {
    let mut values = [T::default(); TABLE_CHOICES];
    for (choice, slot) in values.iter_mut().enumerate() {
        *slot = value(choice);
    }
    values
}

/// The order of the additions is fixed by the format, and suits vector registers.
#[inline(always)]
pub fn sum(weights: &Weights) -> f32 {
    let mut lanes = [0.0; LANES];
    for (lane, sum) in lanes.iter_mut().enumerate() {
        *sum = (weights[lane] + weights[lane + 2 * LANES])
            + (weights[lane + LANES] + weights[lane + 3 * LANES]);
    }
    let [a, b, c, d, e, f, g, h] = lanes;
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Counts of the choices, in which the older ones fade.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(32))]
pub struct Counts {
    pub each: Weights,
    /// How many choices have been counted, with no fading.
    seen: f32,
}

impl Counts {
    /// Adds `recent`, whose sum is `uses`. The old counts fade first, so that their sum stays near
    /// `memory`. Returns the factor that they faded by.
    #[inline(always)]
    pub fn add(&mut self, recent: &Weights, uses: f32, memory: f32) -> f32 {
        let kept = memory / (memory + uses);
        self.each = each_choice(|choice| fade(self.each[choice], kept) + recent[choice]);
        self.seen += uses;
        kept
    }
}

/// How soon tables are rebuilt. More decodes faster, and follows the text less closely.
#[derive(Clone, Copy, Zeroable)]
pub struct Pace(pub f32);

impl Pace {
    /// For how many choices a table serves that is built from `counts`. A new context, whose
    /// probabilities change fastest, is rebuilt most often.
    #[inline(always)]
    pub fn uses(self, counts: &Counts) -> u8 {
        ((1.0 + self.0 * counts.seen.sqrt()) as u8).min(MAX_USES)
    }
}

/// A count never fades into the subnormal floats, which are slow.
#[inline(always)]
pub fn fade(count: f32, kept: f32) -> f32 {
    const MIN_COUNT: f32 = 1.0 / 65_536.0;
    count * kept + MIN_COUNT
}
