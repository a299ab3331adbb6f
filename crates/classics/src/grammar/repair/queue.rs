//! The pairs that wait for a rule, by frequency.

use std::collections::VecDeque;

use foldhash::HashMap;
use ltcb_codec::Result;

use super::sequence::Pair;

/// A list for each frequency. No new pair is more frequent than the one just replaced, so the
/// highest frequency only counts down once replacing has begun.
#[derive(Default)]
pub struct Queue {
    lists: HashMap<u32, VecDeque<Pair>>,
    highest: u32,
}

impl Queue {
    pub fn push(&mut self, pair: Pair, frequency: u32) -> Result<()> {
        self.lists.try_reserve(1)?;
        let list = self.lists.entry(frequency).or_default();
        list.try_reserve(1)?;
        list.push_back(pair);
        self.highest = self.highest.max(frequency);
        Ok(())
    }

    /// Of the pairs with the highest frequency, the one that has waited longest.
    pub fn pop(&mut self) -> Option<(Pair, u32)> {
        while !self.lists.is_empty() {
            if let Some(pair) = self.lists.get_mut(&self.highest).and_then(VecDeque::pop_front) {
                return Some((pair, self.highest));
            }
            self.lists.remove(&self.highest);
            self.highest -= 1;
        }
        None
    }
}
