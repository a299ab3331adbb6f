//! Larsson and Moffat's Re-Pair (2000).
//!
//! It replaces the most frequent pair of adjacent symbols by a new rule, everywhere, and repeats
//! that until no pair occurs twice. In a run such as `aaaaa`, only pairs that do not overlap count,
//! taken from the left.
//!
//! The time is linear, because replacing one occurrence shortens the [`sequence`] and touches only
//! its neighbours, and because the [`Queue`] never searches.

mod sequence;

use std::collections::VecDeque;

use foldhash::HashMap;
use ltcb_codec::Result;

use self::sequence::{Pair, Sequence};
use super::rules::Grammar;

pub(super) fn infer(input: &[u8]) -> Result<Grammar> {
    let mut grammar = Grammar::default();
    let (mut sequence, mut queue) = (Sequence::new(input)?, Queue::default());
    let mut waiting = sequence.take_new_pairs();
    loop {
        for pair in waiting {
            match sequence.frequency(pair) {
                ..2 => sequence.discard(pair),
                frequency => queue.push(pair, frequency)?,
            }
        }
        let Some((pair, frequency_when_queued)) = queue.pop() else { break };
        // A frequency only falls, so the queue is corrected as late as this.
        waiting = if sequence.frequency(pair) < frequency_when_queued {
            vec![pair]
        } else {
            sequence.replace(pair, grammar.add_rule(pair)?)?;
            sequence.take_new_pairs()
        };
    }
    grammar.extend_main(sequence.symbols())?;
    Ok(grammar)
}

/// The pairs that wait for a rule, by frequency. No new pair is more frequent than the one just
/// replaced, so the highest frequency only counts down once replacing has begun.
#[derive(Default)]
struct Queue {
    lists: HashMap<u32, VecDeque<Pair>>,
    highest: u32,
}

impl Queue {
    fn push(&mut self, pair: Pair, frequency: u32) -> Result<()> {
        self.lists.try_reserve(1)?;
        let list = self.lists.entry(frequency).or_default();
        list.try_reserve(1)?;
        list.push_back(pair);
        self.highest = self.highest.max(frequency);
        Ok(())
    }

    /// Of the pairs with the highest frequency, the one that has waited longest.
    fn pop(&mut self) -> Option<(Pair, u32)> {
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
