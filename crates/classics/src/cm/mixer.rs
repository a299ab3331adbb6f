//! Logistic mixing: a weighted sum of logits, whose weights follow the gradient of the coding cost.
//!
//! Several small contexts each select a set of weights, and the sets are added. That does the work
//! of a mixer for each context, at the cost of one dot product.

use std::array::from_fn;

use wide::{i16x8, i32x4};

use super::logistic::{MAX_LOGIT, squash};

/// A weight of 1 is `1 << WEIGHT_BITS`.
const WEIGHT_BITS: u32 = 14;
/// An error below this, out of 65536, is not worth the time to learn from.
const NEGLIGIBLE_ERROR: i32 = 128;

/// Mixes `8 * VECTORS` inputs with the sum of `SELECTORS` sets of weights.
pub(super) struct Mixer<const VECTORS: usize, const SELECTORS: usize> {
    sets: Box<[[[i16x8; VECTORS]; 256]; SELECTORS]>,
}

impl<const VECTORS: usize, const SELECTORS: usize> Mixer<VECTORS, SELECTORS> {
    /// Every weight starts at one part in `share`.
    pub fn new(share: i16) -> Self {
        let weight = i16x8::splat((1 << WEIGHT_BITS) / share / SELECTORS as i16);
        Self { sets: Box::new([[[weight; VECTORS]; 256]; SELECTORS]) }
    }

    #[inline(always)]
    pub fn mix(&self, inputs: &[i16x8; VECTORS], selected: [u8; SELECTORS]) -> i16 {
        let mut sum = i32x4::ZERO;
        for (vector, input) in inputs.iter().enumerate() {
            let sets = self.sets.iter().zip(selected);
            let parts = sets.map(|(sets, set)| sets[usize::from(set)][vector]);
            sum += input.dot(parts.fold(i16x8::ZERO, i16x8::saturating_add));
        }
        (sum.reduce_add() >> WEIGHT_BITS).clamp(-MAX_LOGIT, MAX_LOGIT) as i16
    }

    /// Learns that `logit` was followed by `bit`. `rate` is in units of 2^-16, and below 256.
    #[inline(always)]
    pub fn update(
        &mut self,
        inputs: &[i16x8; VECTORS],
        selected: [u8; SELECTORS],
        (logit, bit): (i16, bool),
        rate: i32,
    ) {
        let error = (i32::from(bit) << 16) - i32::from(squash(logit));
        if error.abs() < NEGLIGIBLE_ERROR {
            return;
        }
        let error = i16x8::splat(((error * rate) >> 9) as i16);
        // The high half of the product, halved and rounded: plain truncation would drift.
        let steps: [_; VECTORS] = from_fn(|at| (inputs[at].mul_keep_high(error) + 1) >> 1);
        for (sets, set) in self.sets.iter_mut().zip(selected) {
            for (weight, step) in sets[usize::from(set)].iter_mut().zip(steps) {
                *weight = weight.saturating_add(step);
            }
        }
    }
}
