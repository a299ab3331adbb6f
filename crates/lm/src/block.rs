//! Arithmetic on blocks of 64 numbers, of which every vector is made.
//!
//! It uses only operations that IEEE 754 defines exactly, in an order that the source fixes. Rust
//! neither fuses nor reorders them, so any vector instructions give the same bits.

use std::array::from_fn;
use std::hint::black_box;

use bytemuck::Zeroable;

pub const BLOCK: usize = 64;
/// A sum is kept in this many parts, which fill the widest register.
const LANES: usize = 16;
/// A float with this added has its nearest integer in its lowest bits.
const ROUNDER: f32 = (3 << 22) as f32;
/// Smaller numbers count as zero, so that no product is subnormal and slow.
const NEGLIGIBLE: f32 = 1e-12;
pub const MAX_EXPONENT: f32 = 60.0;

pub type Block = [f32; BLOCK];

/// A block as small integers, which `scale` turns back into its numbers.
#[derive(Clone, Copy, Zeroable)]
pub struct Quantized {
    /// From −127 to 127.
    pub values: [i8; BLOCK],
    pub scale: f32,
    pub sum: i32,
}

impl Quantized {
    #[inline(always)]
    pub fn of(block: &Block) -> Self {
        let mut largest = NEGLIGIBLE.to_bits() as i32;
        for number in block {
            largest = largest.max(number.abs().to_bits() as i32);
        }
        let largest = f32::from_bits(largest as u32);
        let (mut values, mut sum, factor) = ([0; BLOCK], 0_i32, 127.0 / largest);
        for (value, number) in values.iter_mut().zip(block) {
            // The bound is for a model that overflows, since the bits of a NaN differ by processor.
            let bits = (larger(number * factor, -127.0) + ROUNDER).to_bits();
            let integer = bits.wrapping_sub(ROUNDER.to_bits()) as i32;
            (*value, sum) = (integer as i8, sum.wrapping_add(integer));
        }
        Self { values, scale: largest / 127.0, sum }
    }

    /// Of the block's Hadamard transform, which spreads an outlier over all 64 numbers. The product
    /// of two such blocks is 64 times that of the originals.
    #[inline(always)]
    pub fn rotated(block: &Block) -> Self {
        let block = butterflies(&butterflies(&butterflies(block)));
        Self::of(&butterflies(&butterflies(&butterflies(&block))))
    }
}

/// One of the transform's six steps, in the form in which all are the same.
#[inline(always)]
fn butterflies(block: &Block) -> Block {
    let mut result = [0.0; BLOCK];
    for at in 0..BLOCK / 2 {
        let (first, second) = (block[at], block[at + BLOCK / 2]);
        (result[2 * at], result[2 * at + 1]) = (first + second, first - second);
    }
    result
}

/// `second` if `first` is a NaN. It is one instruction, which `f32::max` is not.
#[inline(always)]
pub fn larger(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

/// 2 to the power `x`, to one part in 10,000. `x` is raised to −60, and must not be over 60.
#[inline(always)]
pub fn exp2(x: f32) -> f32 {
    let x = larger(x, -MAX_EXPONENT);
    let rounded = x + ROUNDER;
    let rest = x - (rounded - ROUNDER);
    let power = 0.999_928 + rest * (0.693_261 + rest * (0.242_611 + rest * 0.055_172));
    f32::from_bits(power.to_bits().wrapping_add(rounded.to_bits() << 23))
}

#[inline(always)]
pub fn each(make: impl Fn(usize) -> f32) -> Block {
    let mut block = [0.0; BLOCK];
    for (at, number) in block.iter_mut().enumerate() {
        *number = make(at);
    }
    block
}

/// Joins the numbers of many blocks into one, lane by lane and then across the lanes.
#[derive(Clone, Copy)]
pub struct Lanes([f32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const LEAST: Self = Self([f32::MIN; LANES]);

    #[inline(always)]
    pub fn add(&mut self, block: &Block) {
        self.join(block, |a, b| a + b);
    }

    #[inline(always)]
    pub fn raise_to(&mut self, block: &Block) {
        self.join(block, larger);
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        self.fold(|a, b| a + b)
    }

    #[inline(always)]
    pub fn largest(self) -> f32 {
        self.fold(larger)
    }

    #[inline(always)]
    fn join(&mut self, block: &Block, join: impl Fn(f32, f32) -> f32) {
        for at in 0..LANES {
            let pair = |first: usize| join(block[first], block[first + LANES]);
            self.0[at] = join(join(pair(at), pair(at + 2 * LANES)), self.0[at]);
        }
    }

    #[inline(always)]
    fn fold(self, join: impl Fn(f32, f32) -> f32) -> f32 {
        // Or the compiler would keep the lanes in pairs throughout, to suit the last step here.
        let lanes = black_box(self.0);
        let eight: [f32; 8] = from_fn(|at| join(lanes[at], lanes[at + 8]));
        let four: [f32; 4] = from_fn(|at| join(eight[at], eight[at + 4]));
        join(join(four[0], four[2]), join(four[1], four[3]))
    }
}

#[inline(always)]
pub fn sum(block: &Block) -> f32 {
    let mut lanes = Lanes::ZERO;
    lanes.add(block);
    lanes.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_of_two_are_close_to_the_librarys() {
        for x in (-6000..=6000).map(|step| step as f32 / 100.0) {
            assert!((exp2(x) / x.exp2() - 1.0).abs() < 1e-4, "{x}");
        }
        assert_eq!([f32::NAN, f32::NEG_INFINITY].map(exp2), [exp2(-60.0); 2]);
    }

    #[test]
    fn rotation_spreads_an_outlier_and_keeps_a_product() {
        let outlier = Quantized::rotated(&each(|at| if at == 9 { 300.0 } else { 0.0 }));
        assert!(outlier.values.iter().all(|value| value.abs() == 127));

        let blocks = [0.0, 0.5].map(|phase| each(|at| (at as f32 + phase).sin()));
        let [a, b] = blocks.map(|block| Quantized::rotated(&block));
        let product = sum(&each(|at| f32::from(a.values[at]) * f32::from(b.values[at])));
        let exact = sum(&each(|at| blocks[0][at] * blocks[1][at]));
        assert!((product * a.scale * b.scale / 64.0 / exact - 1.0).abs() < 0.01);
    }
}
