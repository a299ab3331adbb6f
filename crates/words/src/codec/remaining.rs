//! Codes symbols whose counts are known, as draws without replacement.
//!
//! That takes fewer bits than the entropy, by about what it costs to store the counts.

use ltcb_codec::range::{Decoder, Encoder};

pub(super) struct RemainingCounts {
    counts: Vec<u32>,
    /// A binary tree over the symbols, numbered as a heap: the total under each node's left child.
    left: Vec<u32>,
    total: u32,
}

impl RemainingCounts {
    /// The counts must add up to no more than `u32::MAX`.
    pub fn new(counts: Vec<u32>) -> Self {
        let leaves = counts.len().next_power_of_two();
        let mut sums = vec![0; 2 * leaves];
        sums[leaves..][..counts.len()].copy_from_slice(&counts);
        for node in (1..leaves).rev() {
            sums[node] = sums[2 * node] + sums[2 * node + 1];
        }
        Self { counts, left: sums.iter().step_by(2).copied().collect(), total: sums[1] }
    }

    #[inline]
    pub fn encode(&mut self, encoder: &mut Encoder, symbol: usize) {
        let (mut node, mut start) = (self.left.len() + symbol, 0);
        while node > 1 {
            let is_right = node as u32 & 1;
            node /= 2;
            start += is_right * self.left[node];
            self.left[node] -= 1 - is_right;
        }
        encoder.encode(start, self.counts[symbol], self.total);
        self.remove(symbol);
    }

    /// The next symbol, or `None` once every count is 0.
    #[inline]
    pub fn decode(&mut self, decoder: &mut Decoder) -> Option<usize> {
        if self.total == 0 {
            return None;
        }
        let target = decoder.target(self.total);
        let (mut node, mut start) = (1, 0);
        while let Some(left) = self.left.get_mut(node) {
            let is_right = u32::from(target - start >= *left);
            start += is_right * *left;
            *left -= 1 - is_right;
            node = 2 * node + is_right as usize;
        }
        let symbol = node - self.left.len();
        decoder.consume(start, self.counts[symbol]);
        self.remove(symbol);
        Some(symbol)
    }

    fn remove(&mut self, symbol: usize) {
        self.counts[symbol] -= 1;
        self.total -= 1;
    }
}
