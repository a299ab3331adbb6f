//! How good a repeated string would be as a rule (sections 2.3 and 3).

use super::rules::Grammar;
use crate::entropy::log2;
use crate::options::{Options, Score};

/// A substitution makes the string's constituents rarer, so their other instances cost this many
/// more bits. The value is the paper's, from its footnote 1.
const CONSTITUENT_LOSS_BITS: f32 = 1.4;

/// What a symbol costs beyond its entropy: its length code, and its time to decode. More makes more
/// rules and fewer symbols. Set by trial: half or double changes the size by up to 0.5%.
const SYMBOL_OVERHEAD_BITS: f32 = 1.0;
/// In a seekable block this decodes about 3% faster, and is no larger.
const SEEKABLE_OVERHEAD_BITS: f32 = 2.0;
/// Added to `ProductionCost` when symbols are about equally common. More makes fewer rules of
/// chance repeats, and misses more real ones. Set by trial.
const UNIFORM_EXTRA_COST_BITS: f32 = 12.0;

// Two tests for equally common symbols, each of the share of the text that the commonest few make
// up. Looser bounds catch more such data, and deny rules to more data that needs them. Set by
// trial.
/// A small alphabet, as in DNA: 8 symbols make up nearly all, and none makes up much more than the
/// rest.
const SMALL_ALPHABET_TOP_8_ABOVE: f32 = 0.95;
const SMALL_ALPHABET_TOP_1_BELOW: f32 = 0.45;
/// Random bytes: 32 symbols make up little more than 32/256, and 256 make up nearly all.
const NOISE_TOP_32_BELOW: f32 = 0.14;
const NOISE_TOP_256_ABOVE: f32 = 0.99;

/// The most that the tie-break takes from a rank, as a share of it.
const TIE_BREAK_SHARE: f32 = 0.01;

/// The terms of the score.
pub struct Scoring {
    heuristic: Score,
    pub production_cost: f32,
    profit_ratio_power: f32,
    /// In bits. It is 0 when symbols are about equally common.
    pub symbol_overhead: f32,
}

impl Scoring {
    pub fn new(options: &Options, grammar: &Grammar) -> Self {
        // Equally common letters, as in DNA or noise, repeat by chance everywhere. The model of
        // leading characters does better on them than rules do, so there a rule must save more.
        let mut instances = grammar.instances();
        instances.sort_unstable_by_key(|count| std::cmp::Reverse(*count));
        let share = |most: usize| {
            instances.iter().take(most).sum::<u32>() as f32 / grammar.symbols.len() as f32
        };
        let has_small_alphabet =
            share(8) > SMALL_ALPHABET_TOP_8_ABOVE && share(1) < SMALL_ALPHABET_TOP_1_BELOW;
        let is_noise = share(32) < NOISE_TOP_32_BELOW && share(256) > NOISE_TOP_256_ABOVE;
        let is_uniform = has_small_alphabet || is_noise;
        Self {
            heuristic: options.score,
            production_cost: options.cost + if is_uniform { UNIFORM_EXTRA_COST_BITS } else { 0.0 },
            profit_ratio_power: options.power,
            symbol_overhead: match (is_uniform, options.seekable) {
                (true, _) => 0.0,
                (false, true) => SEEKABLE_OVERHEAD_BITS,
                (false, false) => SYMBOL_OVERHEAD_BITS,
            },
        }
    }
}

/// A string's length, and its cost under the Markov chain.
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
        log2(repeats) - self.log_symbols + self.bits - CONSTITUENT_LOSS_BITS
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
        let then_by_saving = |rank: u32| rank as f32 * (1.0 - TIE_BREAK_SHARE / symbols_saved);
        match scoring.heuristic {
            Score::Rsr => {
                let profit = self.profit(repeats, scoring.production_cost);
                let ratio = self.profit_per_instance(repeats) / self.bits;
                if profit > 0.0 {
                    profit * to_the_power(ratio, scoring.profit_ratio_power)
                } else {
                    0.0
                }
            }
            _ if symbols_saved <= 0.0 => 0.0,
            Score::MostCompressive => symbols_saved,
            Score::MostFrequent => then_by_saving(instances),
            Score::LongestFirst => then_by_saving(self.length),
        }
    }
}

fn to_the_power(ratio: f32, profit_ratio_power: f32) -> f32 {
    match profit_ratio_power {
        1.0 => ratio,
        2.0 => ratio * ratio,
        power => libm::powf(ratio, power),
    }
}
