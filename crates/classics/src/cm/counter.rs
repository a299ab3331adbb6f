//! A probability that moves a fixed part of the way towards each bit.

use super::logistic::stretch;

/// The chance of a 1, out of 2^30.
#[derive(Clone, Copy)]
pub(super) struct Counter(i32);

impl Counter {
    pub const EVEN: Self = Self(1 << 29);

    /// Starts from the guess that these counts of zeros and ones suggest.
    pub fn from_counts(counts: [u8; 2]) -> Self {
        let [zeros, ones] = counts.map(|count| 4 * i32::from(count) + 1);
        Self(((ones << 16) / (zeros + ones)) << 14)
    }

    #[inline(always)]
    pub fn logit(self) -> i16 {
        stretch((self.0 >> 14) as u16)
    }

    /// Moves `1 / 2^rate_shift` of the way towards `bit`.
    #[inline(always)]
    pub fn update(&mut self, bit: bool, rate_shift: u32) {
        self.0 += (i32::from(bit) * ((1 << 30) - 1) - self.0) >> rate_shift;
    }
}
