//! The kernel in plain Rust, which defines what the others must give.

use std::array::from_fn;

use super::interface::{
    CLASSES, CONTEXTS, Kernel, Mix, Mixer, POSITIONS, Row, Step, TABLE_CHOICES, TOTAL,
};

/// Below any sum of a mix that has some mass.
pub const MIN_SUM: f32 = 1.0 / (1 << 20) as f32;

/// Leaves room for each choice's extra 1, and for rounding.
pub const fn scale(choices: usize) -> f32 {
    (TOTAL - 2 - choices as u32) as f32
}

#[derive(Clone, Copy)]
pub struct Portable;

impl<const N: usize> Mixer<N> for Portable {
    #[inline(always)]
    fn mix(self, [a, b, c, d]: [&Row<N>; CONTEXTS], masses: &[u32; N]) -> Mix<N> {
        // 1. Adding the rows' logarithms multiplies their factors.
        let weights: [f32; N] = from_fn(|i| {
            let log = a.0[i].saturating_add(b.0[i]).saturating_add(c.0[i].saturating_add(d.0[i]));
            // A cheap power of two. A float's bits are a piecewise linear logarithm of it, in units
            // of 2^-23, and `log` is in units of 2^-11.
            let factor = f32::from_bits(1_f32.to_bits().wrapping_add_signed(i32::from(log) << 12));
            factor * masses[i].cast_signed() as f32
        });
        // 2. Sum the weights. The result depends on the order, so the format fixes one that suits
        // vector instructions.
        let mut sums = weights;
        for stride in [16, 4, 8, 2, 1] {
            if stride < N {
                sums = from_fn(|i| sums[i] + sums[i ^ stride]);
            }
        }
        // 3. Scale them to integers. The extra 1 keeps every choice possible.
        let scale = scale(N) / sums[0].max(MIN_SUM);
        let frequencies = weights.map(|weight| ((weight * scale) as i16).wrapping_add(1));
        let mut end = 0_i16;
        let ends = frequencies.map(|frequency| {
            end = end.wrapping_add(frequency);
            end
        });
        Mix { frequencies, ends }
    }

    #[inline(always)]
    fn find(self, mix: &Mix<N>, target: u32) -> usize {
        mix.ends[..N - 1].iter().filter(|end| **end <= target as i16).count()
    }

    #[inline(always)]
    fn gradient(self, mix: &Mix<N>, choice: usize, step: Step) -> Row<N> {
        Row(from_fn(|i| {
            // The gradient of the cost in each logarithm is the outcome less the probability.
            let error = if i == choice { i16::MAX } else { 0 }.wrapping_sub(mix.frequencies[i]);
            ((i32::from(error.saturating_add(step.dither)) * i32::from(step.rate)) >> 16) as i16
        }))
    }

    #[inline(always)]
    fn add(self, row: &mut Row<N>, change: &Row<N>) {
        row.0 = from_fn(|i| row.0[i].saturating_add(change.0[i]));
    }
}

impl Kernel for Portable {
    #[inline(always)]
    fn count_above(self, numbers: &[u32; CLASSES], target: u32) -> usize {
        numbers
            .iter()
            .map(|number| u32::from(number.cast_signed() > target.cast_signed()))
            .sum::<u32>() as usize
    }

    #[inline(always)]
    fn add_all(self, numbers: &mut [u32; CLASSES], changes: &[u32; CLASSES]) {
        *numbers = from_fn(|i| numbers[i].wrapping_add(changes[i]));
    }

    #[inline(always)]
    fn find_span(self, starts: &[i16; TABLE_CHOICES], target: u32) -> usize {
        TABLE_CHOICES
            - 1
            - usize::from(starts.iter().map(|start| u16::from(*start > target as i16)).sum::<u16>())
    }

    #[inline(always)]
    fn running_sums(self, sizes: &[i16; TABLE_CHOICES]) -> [i16; TABLE_CHOICES] {
        let mut sum = 0_i16;
        sizes.map(|size| {
            sum = sum.wrapping_add(size);
            sum
        })
    }

    #[inline(always)]
    fn compact(self, bytes: [u8; 8], kept: u8) -> [u8; 8] {
        POSITIONS[usize::from(kept)].map(|position| bytes[usize::from(position) % 8])
    }
}
