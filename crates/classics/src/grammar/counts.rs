//! Counts of the values of an alphabet that grows, as an adaptive order-0 model.

use ltcb_codec::Result;
use ltcb_codec::range::{Decoder, Encoder};

use crate::memory::push;

/// The cumulative counts are a Fenwick tree (1994), so each method takes as many steps as the size
/// of the alphabet has bits.
pub(super) struct Counts {
    counts: Vec<u32>,
    /// Entry `i` sums the counts of the [`span`]`(i)` values that end with value `i`.
    sums: Vec<u32>,
    total: u32,
}

fn span(index: usize) -> usize {
    1 << index.trailing_ones()
}

impl Counts {
    /// So many values, each with `count`.
    pub fn new(values: u32, count: u32) -> Result<Self> {
        let mut counts = Self { counts: Vec::new(), sums: Vec::new(), total: 0 };
        (0..values).try_for_each(|_| counts.add_value(count).map(drop))?;
        Ok(counts)
    }

    /// Adds a value after all the others, and returns it.
    pub fn add_value(&mut self, count: u32) -> Result<u32> {
        let value = self.counts.len();
        self.total += count;
        let sum = self.total - self.below((value + 1 - span(value)) as u32);
        push(&mut self.sums, sum)?;
        push(&mut self.counts, count)?;
        Ok(value as u32)
    }

    pub fn count(&self, value: u32) -> u32 {
        self.counts[value as usize]
    }

    pub fn total(&self) -> u32 {
        self.total
    }

    /// The sum of the counts of the values under `value`.
    pub fn below(&self, value: u32) -> u32 {
        let (mut end, mut sum) = (value as usize, 0);
        while end > 0 {
            sum += self.sums[end - 1];
            end -= span(end - 1);
        }
        sum
    }

    /// The value whose counts hold `target`, which is under the total, and the sum below it.
    pub fn find(&self, target: u32) -> (u32, u32) {
        let (mut value, mut below) = (0, 0);
        for step in (0..=self.sums.len().ilog2()).rev().map(|bit| 1 << bit) {
            if let Some(sum) = self.sums.get(value + step - 1)
                && below + sum <= target
            {
                (value, below) = (value + step, below + sum);
            }
        }
        (value as u32, below)
    }

    pub fn change(&mut self, value: u32, by: i32) {
        let mut index = value as usize;
        self.counts[index] = self.counts[index].wrapping_add_signed(by);
        self.total = self.total.wrapping_add_signed(by);
        while let Some(sum) = self.sums.get_mut(index) {
            *sum = sum.wrapping_add_signed(by);
            index += span(index);
        }
    }

    /// Codes a value by its share of the counts, and then counts it.
    pub fn encode(&mut self, encoder: &mut Encoder, value: u32) {
        encoder.encode(self.below(value), self.count(value), self.total);
        self.change(value, 1);
    }

    pub fn decode(&mut self, decoder: &mut Decoder) -> u32 {
        let (value, below) = self.find(decoder.target(self.total));
        decoder.consume(below, self.count(value));
        self.change(value, 1);
        value
    }
}
