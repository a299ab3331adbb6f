//! Larsson and Moffat's Re-Pair (2000).
//!
//! It replaces the most frequent pair of adjacent symbols by a new rule, everywhere, and repeats
//! that until no pair occurs twice. In a run such as `aaaaa`, only pairs that do not overlap count,
//! taken from the left.
//!
//! The time is linear, because replacing one occurrence shortens the [`sequence`] and touches only
//! its neighbours, and because the [`queue`] never searches.

mod queue;
mod sequence;

use ltcb_codec::Result;

use self::queue::Queue;
use self::sequence::Sequence;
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
