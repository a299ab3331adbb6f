//! Arithmetic on floats that gives the same result on every machine: only sums, products, quotients
//! and square roots, which IEEE 754 fixes exactly, and always in one order.

use wide::f32x4;

use crate::cm::logistic::{self, MAX_LOGIT};

/// Logits are kept within plus and minus this.
pub(super) const LIMIT: f32 = MAX_LOGIT as f32 / 256.0;
/// An error below this is not worth the time to learn from.
pub(super) const NEGLIGIBLE_ERROR: f32 = 0.002;

/// The probability with this logit.
#[inline(always)]
pub(super) fn squash(logit: f32) -> f32 {
    f32::from(logistic::squash((logit * 256.0) as i16)) / 65536.0
}

/// The logit of a probability out of 65536.
#[inline(always)]
pub(super) fn stretch(probability: u16) -> f32 {
    f32::from(logistic::stretch(probability)) / 256.0
}

#[inline(always)]
pub(super) fn dot(left: &[f32x4], right: &[f32x4]) -> f32 {
    // Four sums, so that each addition need not wait for the one before.
    let mut sums = [f32x4::ZERO; 4];
    for (left, right) in left.chunks(4).zip(right.chunks(4)) {
        for ((sum, &left), &right) in sums.iter_mut().zip(left).zip(right) {
            *sum += left * right;
        }
    }
    let [a, b, c, d] = ((sums[0] + sums[1]) + (sums[2] + sums[3])).to_array();
    (a + c) + (b + d)
}

/// Adds `scale` times `step` to `vector`.
#[inline(always)]
pub(super) fn add_scaled(vector: &mut [f32x4], step: &[f32x4], scale: f32) {
    let scale = f32x4::splat(scale);
    vector.iter_mut().zip(step).for_each(|(value, &step)| *value += step * scale);
}
