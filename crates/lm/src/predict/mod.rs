//! Corrects the model's logits by what the text itself has shown, and codes a symbol by the result.
//!
//! Each symbol's odds are multiplied by how often it has come, over how often the model expected it.
//! Then a match model votes. Both corrections start at nothing.

mod matches;

use std::f32::consts::LOG2_E;

use ltcb_codec::range::Coder;

use self::matches::{History, Matches};
use crate::block::{BLOCK, Block, Lanes, MAX_EXPONENT, each, exp2, larger, sum};
use crate::model::{Entry, Model, Symbol};
use crate::network::Logits;

/// Each choice has one count more than its share of this many.
const COUNTS: f32 = (1 << 28) as f32;
/// Dividing by less would overflow.
const MIN_TOTAL: f32 = 1e-30;
/// Each symbol starts as if it had come this often, and been expected to. Set by trial.
const PRIOR: f32 = 3.0;

pub struct Predictor {
    /// By symbol: how often it has come, and how often it was expected to, both with the prior.
    observed: Vec<Block>,
    expected: Vec<Block>,
    matches: Matches,
    histories: Vec<History>,
    /// Of the symbol that is being coded: the model's odds, the corrected ones, and each block's
    /// sum of those.
    plain: Vec<Block>,
    odds: Vec<Block>,
    sums: Vec<f32>,
}

impl Predictor {
    pub fn new(Model { vocabulary, shape, .. }: &Model, parts: usize, symbols: usize) -> Self {
        let prior = |entries: &[Entry]| {
            each(|at| if entries[at].spelling.is_empty() { 0.0 } else { PRIOR })
        };
        let observed = Vec::from_iter(vocabulary.entries.chunks(BLOCK).map(prior));
        let blocks = observed.len();
        Self {
            observed,
            expected: vec![[PRIOR; BLOCK]; blocks],
            matches: Matches::new(symbols, shape.window_blocks * BLOCK),
            histories: vec![History::default(); parts],
            plain: vec![[0.0; BLOCK]; blocks],
            odds: vec![[0.0; BLOCK]; blocks],
            sums: vec![0.0; blocks],
        }
    }

    /// Codes the next symbol of `part`, and learns from it. Gives it, and about how many bits it
    /// took.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        part: usize,
        logits: Logits,
        symbol: Symbol,
    ) -> (Symbol, u8) {
        self.predict(part, logits);
        let block = choose(coder, &self.sums, symbol as usize / BLOCK);
        let symbol = block * BLOCK + choose(coder, &self.odds[block], symbol as usize % BLOCK);
        let total = self.sums.iter().sum::<f32>();
        let bits = libm::log2f(total / self.odds.as_flattened()[symbol]) + 0.5;
        self.learn(part, symbol, 1.0 / total);
        (symbol as Symbol, bits as u8)
    }

    #[inline(always)]
    fn predict(&mut self, part: usize, logits: Logits) {
        let (mut largest, mut total) = (Lanes::LEAST, Lanes::ZERO);
        for (block, plain) in self.plain.iter_mut().enumerate() {
            *plain = *logits.block(block);
            largest.raise_to(plain);
        }
        let largest = largest.largest();
        for plain in &mut self.plain {
            *plain = each(|at| exp2((plain[at] - largest) * LOG2_E));
            total.add(plain);
        }
        let share = 1.0 / total.sum();
        for (block, plain) in self.plain.iter().enumerate() {
            let (observed, expected) = (&self.observed[block], &mut self.expected[block]);
            self.odds[block] = each(|at| plain[at] * observed[at] / expected[at]);
            self.sums[block] = sum(&self.odds[block]);
            *expected = each(|at| expected[at] + plain[at] * share);
        }

        let (odds, total) = (self.odds.as_flattened_mut(), self.sums.iter().sum::<f32>());
        self.matches.vote(part, &self.histories[part], |symbol| {
            libm::log2f(total / odds[symbol as usize]).min(MAX_EXPONENT)
        });
        for vote in &self.matches.votes {
            let odds = &mut odds[vote.symbol as usize];
            *odds = (*odds * exp2(vote.boost.min(MAX_EXPONENT))).min(exp2(MAX_EXPONENT));
        }
        for block in self.matches.votes.iter().map(|vote| vote.symbol as usize / BLOCK) {
            self.sums[block] = sum(&self.odds[block]);
        }
    }

    #[inline(always)]
    fn learn(&mut self, part: usize, symbol: usize, share: f32) {
        let odds = self.odds.as_flattened();
        self.matches.learn(part, &mut self.histories[part], symbol as Symbol, |symbol| {
            odds[symbol as usize] * share
        });
        self.observed.as_flattened_mut()[symbol] += 1.0;
    }
}

/// Codes one of some choices, in proportion to their `odds`.
#[inline(always)]
fn choose<C: Coder>(coder: &mut C, odds: &[f32], mut chosen: usize) -> usize {
    let factor = COUNTS / larger(MIN_TOTAL, odds.iter().sum());
    // A NaN, from a model that overflows, becomes 0.
    let counts = odds.iter().map(|odds| 1 + ((odds * factor) as u32).min(COUNTS as u32));
    let total = counts.clone().sum();
    let (target, mut start) = (coder.target(total), 0);
    for (choice, count) in counts.enumerate() {
        if if C::DECODES { target < start + count } else { choice == chosen } {
            coder.share(start, count, total);
            chosen = choice;
            break;
        }
        start += count;
    }
    chosen
}
