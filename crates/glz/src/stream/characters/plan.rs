//! What the encoder decides by looking ahead: each symbol's attributes, and which uses come from a
//! queue.
//!
//! This is selective recency modelling. The decoder is told the outcome, and knows none of these
//! rules.

use super::context::Features;
use super::entry::Frequency;
use super::frequency::ERGODICITY_FROM;
use crate::entropy::log2;
use crate::grammar::{Event, Grammar, Symbol, events};

// These numbers were set by trial, and are no part of the format. Most of them trade the bits that
// a queue saves on a symbol that comes again soon against the bits that say which uses are queued.

/// The most uses that a symbol waits in a queue. It bounds the length of the queues.
const MAX_GAP: u32 = 1200;
/// A gap counts as short only if it is under the symbol's average gap by this factor.
const SHORT_GAP_FACTOR: u32 = 12;
/// In a short text, a symbol waits for at most one part in this many of all uses.
const USES_PER_LONGEST_GAP: u32 = 100;
/// A queued reference is taken to cost as much as one choice among
/// `QUEUE_CHOICES_PER_GAP * gap + MIN_QUEUE_CHOICES`.
const QUEUE_CHOICES_PER_GAP: u32 = 2;
const MIN_QUEUE_CHOICES: u32 = 60;
/// How many times the cost of announcing a long gap counts against the queues.
const LONG_GAP_WEIGHT: f32 = 2.0;
/// A symbol is ergodic unless the queues save this much more on it than they cost.
const MIN_SAVING_BITS: f32 = 2.0;
/// The space bit is set if a space follows more than this many tenths of a symbol's instances.
const SPACE_BIT_TENTHS: u64 = 7;
const _: () = assert!(MAX_GAP <= super::queues::MAX_QUEUED);

#[derive(Clone, Copy)]
pub struct SymbolAttributes {
    pub frequency: Frequency,
    pub space: bool,
}

pub struct Plan {
    /// By symbol.
    pub attributes: Vec<SymbolAttributes>,
    /// For each definition and reference as it ends: whether the symbol's next use comes soon.
    soon: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    instances: u32,
    last_use: u32,
    short_gaps: u32,
    /// What a queue would save on the short gaps, before the cost of saying so.
    bits_saved: f32,
    spaces_after: u32,
}

impl Plan {
    pub fn new(grammar: &Grammar, features: &Features, may_be_ergodic: bool) -> Self {
        let usage = |instances| Usage { instances, ..Usage::default() };
        let mut usages: Vec<Usage> = grammar.instances().into_iter().map(usage).collect();
        let uses: u32 = usages.iter().map(|usage| usage.instances).sum();
        let longest_gap = MAX_GAP.min(uses / USES_PER_LONGEST_GAP);
        let alphabet = features.alphabet;
        let starts_with_space: Vec<bool> = (0..usages.len() as Symbol)
            .map(|symbol| alphabet.is_space_like(alphabet.lead(grammar.first_terminal(symbol))))
            .collect();

        let mut soon = Vec::with_capacity(uses as usize);
        let mut just_ended: Vec<Symbol> = Vec::new();
        for event in events(grammar) {
            if let Event::Begin(symbol) | Event::Reference(symbol) = event {
                let spaces = u32::from(starts_with_space[symbol as usize]);
                just_ended
                    .drain(..)
                    .for_each(|ended| usages[ended as usize].spaces_after += spaces);
            }
            let (Event::Defined(symbol) | Event::Reference(symbol)) = event else { continue };
            just_ended.push(symbol);
            let (usage, now) = (&mut usages[symbol as usize], soon.len() as u32);
            let gap = now - std::mem::replace(&mut usage.last_use, now);
            let is_short = gap < longest_gap
                && u64::from(gap * SHORT_GAP_FACTOR) * u64::from(usage.instances) < uses.into();
            if is_short && features.mtf && event == Event::Reference(symbol) {
                soon[(now - gap) as usize] = true;
                usage.short_gaps += 1;
                usage.bits_saved += log2(uses / usage.instances)
                    - log2(QUEUE_CHOICES_PER_GAP * gap + MIN_QUEUE_CHOICES);
            }
            soon.push(false);
        }
        let attributes = usages.iter().map(|usage| usage.attributes(may_be_ergodic)).collect();
        Self { attributes, soon }
    }

    /// Whether `symbol` goes to a queue after the use with this number.
    #[inline(always)]
    pub fn to_queue(&self, symbol: Symbol, use_number: usize) -> bool {
        self.soon[use_number] && !self.attributes[symbol as usize].frequency.ergodic
    }
}

impl Usage {
    fn attributes(&self, may_be_ergodic: bool) -> SymbolAttributes {
        let repeats = self.instances.saturating_sub(1);
        let long_gaps = self.instances - self.short_gaps;
        // Each use of a symbol that is not ergodic says where the next one comes from.
        let bits_for = |count: u32| count as f32 * (log2(self.instances) - log2(count));
        let bits_spent = bits_for(self.short_gaps) + LONG_GAP_WEIGHT * bits_for(long_gaps);
        let ergodic = may_be_ergodic
            && repeats >= ERGODICITY_FROM
            && self.bits_saved < bits_spent + MIN_SAVING_BITS;
        let instances = if ergodic { repeats } else { repeats - self.short_gaps };
        let space =
            u64::from(self.spaces_after) * 10 > u64::from(self.instances) * SPACE_BIT_TENTHS;
        SymbolAttributes { frequency: Frequency { instances, ergodic }, space }
    }
}
