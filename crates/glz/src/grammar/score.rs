//! How good a repeated string would be as a rule (sections 2.3 and 3).

use super::rules::Grammar;
use crate::math::log2;
use crate::options::{Options, Score};

/// What it costs in bits that the constituents' remaining instances become rarer (footnote 1).
const DILUTION: f32 = 1.4;

/// The terms of the score.
pub struct Scoring {
    heuristic: Score,
    pub production_cost: f32,
    profit_ratio_power: f32,
    /// The bits that a symbol costs beyond its share: its length code, and its time to decode.
    pub symbol_overhead: f32,
}

impl Scoring {
    pub fn new(options: &Options, grammar: &Grammar) -> Self {
        // Equally common letters, as in DNA or noise, repeat by chance everywhere. The model of leading
        // characters does better on them than rules do, so there a rule must earn more.
        let mut instances = grammar.instances();
        instances.sort_unstable_by_key(|count| std::cmp::Reverse(*count));
        let share = |most: usize| {
            instances.iter().take(most).sum::<u32>() as f32 / grammar.symbols.len() as f32
        };
        let has_few_letters = share(8) > 0.95 && share(1) < 0.45;
        let is_flat = has_few_letters || (share(32) < 0.14 && share(256) > 0.99);
        Self {
            heuristic: options.score,
            production_cost: options.cost + if is_flat { 12.0 } else { 0.0 },
            profit_ratio_power: options.power,
            symbol_overhead: if is_flat { 0.0 } else { 1.0 },
        }
    }
}

/// A string as the Markov chain sees it.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    /// In symbols.
    pub length: u32,
    /// −log2(MCP), where MCP is the product of the probabilities of its symbols.
    pub bits: f32,
    /// log2(N), where N is the number of symbols that it is picked from.
    pub log_symbols: f32,
}

impl Chain {
    /// P_inst: the bits saved by each substitution.
    pub fn profit_per_instance(self, repeats: u32) -> f32 {
        log2(repeats) - self.log_symbols + self.bits - DILUTION
    }

    /// P_all: the bits saved by all of them.
    pub fn profit(self, repeats: u32, production_cost: f32) -> f32 {
        self.profit_per_instance(repeats) * repeats as f32 - production_cost
    }

    /// The rank of the string if it has this many instances. Only a score above 0 is worth a rule.
    #[inline]
    pub fn score(self, instances: u32, scoring: &Scoring) -> f32 {
        let Some(repeats @ 1..) = instances.checked_sub(1) else { return 0.0 };
        let symbols_saved = (self.length - 1) as f32 * repeats as f32 - 1.0;
        // Ties go to the string that saves more.
        let then_by_saving = |rank: u32| rank as f32 * (1.0 - 0.01 / symbols_saved);
        match scoring.heuristic {
            Score::Rsr => {
                let profit = self.profit(repeats, scoring.production_cost);
                let ratio = self.profit_per_instance(repeats) / self.bits;
                if profit > 0.0 { profit * raise(ratio, scoring.profit_ratio_power) } else { 0.0 }
            }
            _ if symbols_saved <= 0.0 => 0.0,
            Score::MostCompressive => symbols_saved,
            Score::MostFrequent => then_by_saving(instances),
            Score::LongestFirst => then_by_saving(self.length),
        }
    }
}

fn raise(ratio: f32, profit_ratio_power: f32) -> f32 {
    match profit_ratio_power {
        1.0 => ratio,
        2.0 => ratio * ratio,
        power => libm::powf(ratio, power),
    }
}
