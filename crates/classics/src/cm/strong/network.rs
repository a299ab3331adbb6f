//! A neural network with one hidden layer, which starts from noise and learns as it codes.
//!
//! Counts say nothing of a context that has not occurred. Here each feature of the context, such
//! as the previous word, has a vector, and words that are used alike come to have similar ones. The
//! hidden layer is their sum, clipped. A bit's logit is its product with the vectors of the bit's
//! node: alone, within the word, and after the last byte.

use std::array::from_fn;

use ltcb_codec::Result;
use prefetch_index::prefetch_index;
use wide::f32x4;

use super::text::{FEATURES, OUTPUTS};
use super::vector::{LIMIT, NEGLIGIBLE_ERROR, add_scaled, dot, squash};
use crate::cm::hashing::{bucket, hash};
use crate::memory::reserved;

/// Weights start within plus and minus this. Units that started equal would stay equal.
const NOISE: f32 = 0.05;
/// The terms of [`Row::rate`]. Higher ones learn a rare word sooner, and add noise.
const FEATURE_RATES: [f32; 2] = [0.008, 0.25];
const OUTPUT_RATES: [f32; 2] = [0.003, 0.2];

#[derive(Clone, Copy)]
struct Row<const WIDTH: usize> {
    values: [f32x4; WIDTH],
    /// 1 and the sum of its squared gradients, which slows its learning as in AdaGrad.
    squares: f32,
}

impl<const WIDTH: usize> Row<WIDTH> {
    fn random(seed: u64) -> Self {
        let values = from_fn(|index| {
            let noise = hash(hash(seed, index as u64), 0).to_le_bytes();
            f32x4::from_array(from_fn(|lane| noise[lane].into())) * (NOISE / 127.5) - NOISE
        });
        Self { values, squares: 1.0 }
    }

    /// Counts a squared gradient, and returns the learning rate, which falls from the sum of
    /// `least` and `extra`.
    #[inline(always)]
    fn rate(&mut self, square: f32, [least, extra]: [f32; 2]) -> f32 {
        self.squares += square;
        least + extra / self.squares.sqrt()
    }
}

/// It has `4 * WIDTH` hidden units.
pub(super) struct Network<const WIDTH: usize> {
    /// By hash, with no check: what collides is shared.
    rows: Vec<Row<WIDTH>>,
    /// The rows of the byte's features, and of the bit.
    features: [usize; FEATURES],
    outputs: [usize; OUTPUTS],
    output_contexts: [u64; OUTPUTS],
    hidden: [f32x4; WIDTH],
    /// How the hidden layer should move, summed over the byte's bits.
    gradient: [f32x4; WIDTH],
    logit: f32,
}

impl<const WIDTH: usize> Network<WIDTH> {
    pub fn new(bytes: usize) -> Result<Self> {
        // Not `size_of`, on which the output must not depend.
        let count = (bytes / (16 * (WIDTH + 1))).max(1);
        let mut rows = reserved(count)?;
        rows.extend((0..count as u64).map(Row::random));
        Ok(Self {
            rows,
            features: [0; FEATURES],
            outputs: [0; OUTPUTS],
            output_contexts: [0; OUTPUTS],
            hidden: [f32x4::ZERO; WIDTH],
            gradient: [f32x4::ZERO; WIDTH],
            logit: 0.0,
        })
    }

    /// A hash's row, which it starts to bring into the cache.
    #[inline(always)]
    fn fetch(&self, hash: u64) -> usize {
        let row = bucket(hash, self.rows.len());
        (0..WIDTH)
            .step_by(4)
            .for_each(|index| prefetch_index(self.rows[row].values.as_slice(), index));
        prefetch_index(&self.rows, row + 1);
        row
    }

    /// Learns from the byte that has ended, and works out the hidden layer for the next.
    pub fn begin_byte(&mut self, features: [u64; FEATURES], output_contexts: [u64; OUTPUTS]) {
        let features = features.map(|feature| self.fetch(feature));
        self.output_contexts = output_contexts;
        self.begin_bit(0);
        // A unit that was clipped had no effect.
        let gradient: [_; WIDTH] =
            from_fn(|index| self.gradient[index] & self.hidden[index].abs().simd_lt(f32x4::ONE));
        let square = dot(&gradient, &gradient);
        for row in self.features {
            let row = &mut self.rows[row];
            let rate = row.rate(square, FEATURE_RATES);
            add_scaled(&mut row.values, &gradient, rate);
        }
        let mut sums = [f32x4::ZERO; WIDTH];
        features.iter().for_each(|&row| add_scaled(&mut sums, &self.rows[row].values, 1.0));
        self.hidden = sums.map(|sum| sum.fast_max(-f32x4::ONE).fast_min(f32x4::ONE));
        (self.features, self.gradient) = (features, [f32x4::ZERO; WIDTH]);
    }

    /// Selects the rows of a node.
    #[inline(always)]
    pub fn begin_bit(&mut self, node: u8) {
        self.outputs = self.output_contexts.map(|seed| self.fetch(hash(seed, node.into())));
    }

    /// The logit, which is a correction added to `base`, and the last two rows' parts of it.
    #[inline(always)]
    pub fn predict(&mut self, base: f32) -> (f32, [f32; 2]) {
        let [alone, in_word, after_byte] =
            self.outputs.map(|row| dot(&self.rows[row].values, &self.hidden));
        self.logit = (base + alone + in_word + after_byte).clamp(-LIMIT, LIMIT);
        (self.logit, [in_word, after_byte].map(|part| part.clamp(-LIMIT, LIMIT)))
    }

    #[inline(always)]
    pub fn update(&mut self, bit: f32) {
        let error = bit - squash(self.logit);
        if error.abs() < NEGLIGIBLE_ERROR {
            return;
        }
        for row in self.outputs {
            let row = &mut self.rows[row];
            add_scaled(&mut self.gradient, &row.values, error);
            let rate = row.rate(error * error, OUTPUT_RATES);
            add_scaled(&mut row.values, &self.hidden, error * rate);
        }
    }
}
