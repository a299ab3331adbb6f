//! What the encoder decides by looking ahead: each symbol's traits, and which uses come from a queue.
//!
//! This is selective recency modelling. The decoder is told the outcome, and knows none of these rules.

use super::entry::Frequency;
use super::features::Features;
use super::frequency::ERGODICITY_FROM;
use crate::grammar::{Event, Grammar, Symbol, events};
use crate::math::log2;

/// The most uses that a symbol waits in a queue. It bounds the length of the queues.
const HORIZON: u32 = 1200;
/// A gap counts as short only if it is under the symbol's average gap by this factor.
const BURST: u32 = 12;
const _: () = assert!(HORIZON <= super::queues::MOST_QUEUED);

#[derive(Clone, Copy)]
pub struct Traits {
    pub frequency: Frequency,
    pub space: bool,
}

pub struct Plan {
    /// By symbol.
    pub traits: Vec<Traits>,
    /// For each definition and reference as it ends: whether the symbol's next use comes soon.
    soon: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    instances: u32,
    last_use: u32,
    short_gaps: u32,
    /// What a queue would save on them, before the cost of saying so.
    bits_saved: f32,
    spaces_after: u32,
}

impl Plan {
    pub fn new(grammar: &Grammar, features: &Features, may_be_ergodic: bool) -> Self {
        let tally = |instances| Tally { instances, ..Tally::default() };
        let mut tallies: Vec<Tally> = grammar.instances().into_iter().map(tally).collect();
        let uses: u32 = tallies.iter().map(|tally| tally.instances).sum();
        let horizon = HORIZON.min(uses / 100);
        let alphabet = features.alphabet;
        let starts_with_space: Vec<bool> = (0..tallies.len() as Symbol)
            .map(|symbol| alphabet.is_space_like(alphabet.lead(grammar.first_terminal(symbol))))
            .collect();

        let mut soon = Vec::with_capacity(uses as usize);
        let mut just_ended: Vec<Symbol> = Vec::new();
        for event in events(grammar) {
            if let Event::Begin(symbol) | Event::Reference(symbol) = event {
                let spaces = u32::from(starts_with_space[symbol as usize]);
                just_ended
                    .drain(..)
                    .for_each(|ended| tallies[ended as usize].spaces_after += spaces);
            }
            let (Event::Defined(symbol) | Event::Reference(symbol)) = event else { continue };
            just_ended.push(symbol);
            let (tally, now) = (&mut tallies[symbol as usize], soon.len() as u32);
            let gap = now - std::mem::replace(&mut tally.last_use, now);
            let is_short =
                gap < horizon && u64::from(gap * BURST) * u64::from(tally.instances) < uses.into();
            if is_short && features.mtf && event == Event::Reference(symbol) {
                soon[(now - gap) as usize] = true;
                tally.short_gaps += 1;
                tally.bits_saved += log2(uses / tally.instances) - log2(2 * gap + 60);
            }
            soon.push(false);
        }
        Self { traits: tallies.iter().map(|tally| tally.traits(may_be_ergodic)).collect(), soon }
    }

    /// Whether `symbol` goes to a queue after the use with this number.
    #[inline(always)]
    pub fn to_queue(&self, symbol: Symbol, use_number: usize) -> bool {
        self.soon[use_number] && !self.traits[symbol as usize].frequency.ergodic
    }
}

impl Tally {
    fn traits(&self, may_be_ergodic: bool) -> Traits {
        let repeats = self.instances.saturating_sub(1);
        let long_gaps = self.instances - self.short_gaps;
        // Each use of a symbol that is not ergodic says where the next one comes from.
        let bits_for = |count: u32| count as f32 * (log2(self.instances) - log2(count));
        let bits_spent = bits_for(self.short_gaps) + 2.0 * bits_for(long_gaps);
        let ergodic =
            may_be_ergodic && repeats >= ERGODICITY_FROM && self.bits_saved < bits_spent + 2.0;
        Traits {
            frequency: Frequency {
                instances: if ergodic { repeats } else { repeats - self.short_gaps },
                ergodic,
            },
            space: u64::from(self.spaces_after) * 10 > u64::from(self.instances) * 7,
        }
    }
}
