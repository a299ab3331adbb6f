//! What the coder will spend on each symbol: its leading character given the trailing character
//! before it, and then the symbol among those with that leading character. This is the paper's
//! Markov chain. Once the grammar has classes, the lead class and the context class take the places
//! of those two characters.

use super::rules::{END, Grammar, Symbol};
use super::score::Scoring;
use crate::alphabet::LEADS;
use crate::entropy::log2;

/// The coder has to learn each context, so each is smoothed as if it had also seen this many
/// leading characters in their overall shares. More makes rare contexts look less predictable. Set
/// by trial: half or double changes the size by about 0.1% at most.
const PRIOR_COUNTS: f32 = 20.0;
/// The weight of the order-1 cost, against the order-0 cost. Rules remove the likeliest pairs, so
/// the counts that are left overstate what another pair would cost. Classes are broad enough to get
/// a weight of 1. Set by trial: 0.35 makes the output 0.1% larger, and 1 makes it 0.4% larger.
const ORDER1_WEIGHT: f32 = 0.7;

#[derive(Clone, Copy, Default)]
pub struct SymbolCost {
    /// The bits to pick it, once its leading character is known.
    pub bits: f32,
    pub lead: u8,
    pub trail: u8,
}

pub struct Costs {
    pub instances: Vec<u32>,
    pub symbols: Vec<SymbolCost>,
    /// The logarithm of how many references start with each leading character.
    pub log_references: [f32; LEADS],
    /// The bits for each leading character with no context.
    pub lead_bits: [f32; LEADS],
    /// By trailing character, then leading character.
    transitions: Vec<[f32; LEADS]>,
}

impl Costs {
    pub fn new(grammar: &Grammar, scoring: &Scoring) -> Self {
        let mut instances = vec![0; grammar.expansions.len()];
        let mut pairs = vec![[0_u32; LEADS]; 256];
        let mut trail = None;
        for &symbol in &grammar.symbols {
            if symbol == END {
                trail = None;
                continue;
            }
            let expansion = grammar.expansions[symbol as usize];
            instances[symbol as usize] += 1;
            // A rule's first symbol has no context, since the rule is used in many.
            if let Some(trail) = trail.replace(expansion.trail) {
                pairs[usize::from(trail)][usize::from(expansion.lead)] += 1;
            }
        }

        let mut references = [0_u32; LEADS];
        for (expansion, count) in grammar.expansions.iter().zip(&instances) {
            references[usize::from(expansion.lead)] += repeats(*count);
        }
        let log_references = references.map(log2);
        let log_all = log2(references.iter().sum());
        let lead_bits = log_references.map(|log| log_all - log);
        let symbols =
            grammar.expansions.iter().zip(&instances).map(|(expansion, count)| SymbolCost {
                bits: log_references[usize::from(expansion.lead)] - log2(repeats(*count)),
                lead: expansion.lead,
                trail: expansion.trail,
            });

        let weight = if grammar.context_classes > 0 { 1.0 } else { ORDER1_WEIGHT };
        let shares = lead_bits.map(|bits| libm::exp2f(-bits));
        let transition = |counts: &[u32; LEADS]| {
            let total = counts.iter().sum::<u32>();
            if total == 0 {
                return lead_bits.map(|bits| bits + scoring.symbol_overhead);
            }
            std::array::from_fn(|lead| {
                let order1 = -libm::log2f(
                    (counts[lead] as f32 + PRIOR_COUNTS * shares[lead])
                        / (total as f32 + PRIOR_COUNTS),
                );
                weight * order1 + (1.0 - weight) * lead_bits[lead] + scoring.symbol_overhead
            })
        };
        let transitions = pairs.iter().map(transition).collect();
        Self { symbols: symbols.collect(), instances, log_references, lead_bits, transitions }
    }

    #[inline]
    pub fn of(&self, symbol: Symbol) -> SymbolCost {
        self.symbols[symbol as usize]
    }

    /// The bits for each leading character after `trail`.
    #[inline]
    pub fn after(&self, trail: u8) -> &[f32; LEADS] {
        &self.transitions[usize::from(trail)]
    }

    /// The bits for `lead` after `trail`.
    #[inline]
    pub fn transition(&self, trail: u8, lead: u8) -> f32 {
        self.transitions[usize::from(trail)][usize::from(lead)]
    }

    /// The bits for `next` after `previous`.
    #[inline]
    pub fn step(&self, previous: Symbol, next: Symbol) -> f32 {
        let next = self.of(next);
        self.transition(self.of(previous).trail, next.lead) + next.bits
    }
}

/// A symbol's first instance defines it. The others are references.
pub fn repeats(instances: u32) -> u32 {
    instances.saturating_sub(1).max(1)
}
