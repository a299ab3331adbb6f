//! A hash table of probabilities. In a context that occurs often, they are more exact than a bit
//! history, which remembers only its last few dozen bits.

use ltcb_codec::Result;
use memmap2::MmapMut;
use prefetch_index::prefetch_index;

use crate::cm::hashing::{bucket, zeroed};
use crate::cm::tree::SLOT;

/// A node is a probability above a count. The probability is signed, so that zero is even.
const COUNT_BITS: u32 = 10;

/// A slot is a check and its nodes, in four bytes each. A new context replaces whatever is there.
pub(super) struct Frequencies(MmapMut);

impl Frequencies {
    pub fn new(bytes: usize) -> Result<Self> {
        Ok(Self(zeroed(bytes.max(4 * SLOT))?))
    }

    #[inline(always)]
    fn slot(&self, hash: u64) -> usize {
        bucket(hash, self.0.len() / (4 * SLOT)) * SLOT
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        // A slot is two cache lines.
        prefetch_index(&*self.0, 4 * self.slot(hash));
        prefetch_index(&*self.0, 4 * self.slot(hash) + 2 * SLOT);
    }

    /// Where a hash's slot starts.
    #[inline(always)]
    pub fn find(&mut self, hash: u64) -> usize {
        let (start, check) = (self.slot(hash), (hash as u32).to_ne_bytes());
        let slot = &mut self.0.as_chunks_mut().0[start..][..SLOT];
        if slot[0] != check {
            slot.fill([0; 4]);
            slot[0] = check;
        }
        start
    }

    #[inline(always)]
    pub fn get(&self, node: usize) -> Frequency {
        Frequency(i32::from_ne_bytes(self.0.as_chunks().0[node]))
    }

    #[inline(always)]
    pub fn set(&mut self, node: usize, frequency: Frequency) {
        self.0.as_chunks_mut().0[node] = frequency.0.to_ne_bytes();
    }
}

/// The mean of the bits so far, until their count reaches a limit, and then a moving mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Frequency(i32);

/// The weight of the next bit: 65536 / (count + 1.5).
static RATES: [u16; 1 << COUNT_BITS] = {
    let mut rates = [0; 1 << COUNT_BITS];
    let mut count = 0;
    while count < rates.len() {
        rates[count] = ((2 << 16) / (2 * count + 3)) as u16;
        count += 1;
    }
    rates
};

impl Frequency {
    /// Starts from the guess that these counts of zeros and ones suggest.
    pub fn from_counts(counts: [u8; 2]) -> Self {
        let [zeros, ones] = counts.map(|count| 3 * i32::from(count) + 1);
        Self(((ones << 16) / (zeros + ones) - (1 << 15)) << 16 | 6)
    }

    /// The chance of a 1, out of 65536.
    #[inline(always)]
    pub fn probability(self) -> u16 {
        ((self.0 >> 16) + (1 << 15)) as u16
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.0 as usize % (1 << COUNT_BITS)
    }

    /// From 0 with no bits, towards 1 with many.
    #[inline(always)]
    pub fn trust(self) -> f32 {
        1.0 - f32::from(RATES[self.count()]) * (1.5 / 65536.0)
    }

    /// `limit` is below 1024.
    #[inline(always)]
    pub fn update(&mut self, bit: bool, limit: usize) {
        // The lower target leaves room for the step to round down.
        let target = i64::from(if bit { i32::MAX } else { i32::MIN + (1 << 20) });
        let step =
            ((target - i64::from(self.0)) * i64::from(RATES[self.count()])) >> (16 + COUNT_BITS);
        self.0 += ((step as i32) << COUNT_BITS) + i32::from(self.count() < limit);
    }
}
