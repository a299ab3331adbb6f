//! The order of the steps that build a grammar.

use std::borrow::Cow;

use super::rules::Grammar;
use super::score::Scoring;
use crate::alphabet::Alphabet;
use crate::options::{DEFAULT_COST, Options, Score};

/// A pass or a round can nest rules one deeper, and parsing can nest them as deep as they are long.
/// This and the longest parsed rule keep the sum within the depth that the stream allows.
const MAX_PASSES: u32 = 128;
/// Parsing covers rules of up to this many terminals for each round that is asked for, counting at
/// most [`MAX_COUNTED_ROUNDS`]. Longer rules take more time and memory. Set by trial: half or
/// double changes the size by under 0.01%.
const MAX_PARSED_PER_ROUND: u32 = 48;
const MAX_COUNTED_ROUNDS: u32 = 4;

/// The steps of clustering before each round. Each takes a pass over the pairs of symbols. Set by
/// trial: 1 makes the output 0.2% larger, and 4 makes it 0.03% smaller.
const CLASS_STEPS_PER_ROUND: u32 = 2;

/// A change to one symbol in this many is not worth the time of another pass over them all. Set by
/// trial.
const NEGLIGIBLE: usize = 20_000;

/// Without a rule for each word to start from, it takes about this many more passes to get as far.
/// Set by trial.
const EXTRA_PASSES_WITHOUT_WORDS: u32 = 3;

/// The share of the passes that take only their best candidates. More defers more choices until the
/// counts are accurate, and leaves fewer passes to finish in. Set by trial: half or double changes
/// the size by up to 0.4%.
const CAUTIOUS_PASSES_SHARE: f32 = 0.7;
/// The share of its candidates that a pass takes starts near this over the number of passes. Less
/// makes fewer bad rules, and less progress. Set by trial: half or double changes the size by up to
/// 0.2%.
const FIRST_CANDIDATES_SHARE: f32 = 0.7;

/// After the passes that were asked for, more follow while each removes over one symbol in
/// `SHRINK_DIVISOR_PER_PASS * passes`, or in `MIN_SHRINK_DIVISOR` if that is more. So very
/// repetitive data is finished at any level, and a higher level spends time on smaller gains. Set
/// by trial.
const SHRINK_DIVISOR_PER_PASS: usize = 3;
const MIN_SHRINK_DIVISOR: usize = 4;

impl Grammar {
    /// Recursive Superstring Reduction: compresses its own output until another pass would save too
    /// little. With `by_classes`, the rounds of parsing go by the costs of the class model.
    pub fn infer(
        text: Cow<'_, [u8]>,
        alphabet: Alphabet,
        options: &Options,
        by_classes: bool,
    ) -> Self {
        let has_words = options.words && alphabet.text;
        let mut grammar = Self::seed(&text, alphabet, has_words);
        drop(text);
        let scoring = Scoring::new(options, &grammar);
        // The other heuristics count symbols, so they get none of the steps that count bits.
        let by_entropy = options.score == Score::Rsr;
        if options.passes == 0 {
            grammar.prune(None);
            grammar.replace_pairs(&scoring);
            grammar.prune(None);
        } else {
            grammar.prune(Some(&scoring).filter(|_| by_entropy));
            let extra_passes = if has_words { 0 } else { EXTRA_PASSES_WITHOUT_WORDS };
            grammar.run_passes(&scoring, options.passes.min(MAX_PASSES / 2) + extra_passes);
        }
        // Level 1 saves the time, unless the user asks for a smaller dictionary.
        if by_entropy && (!options.is_quickest() || options.cost > DEFAULT_COST) {
            grammar.prune(Some(&scoring));
            grammar.run_rounds(&scoring, options, by_classes);
        }
        grammar
    }

    /// Adds rules in about `passes` passes: fewer if they stop helping, and more while they help a
    /// lot.
    fn run_passes(&mut self, scoring: &Scoring, passes: u32) {
        let shrink_divisor = (SHRINK_DIVISOR_PER_PASS * passes as usize).max(MIN_SHRINK_DIVISOR);
        for pass in 1..=MAX_PASSES {
            let (before, rules_before) = (self.symbols.len(), self.rules());
            self.reduce(scoring, candidates_share(pass, passes));
            self.prune(None);
            let is_still_shrinking = self.symbols.len() < before - before / shrink_divisor;
            let is_stuck = self.symbols.len() >= before - before / NEGLIGIBLE
                && self.rules() <= rules_before + before / NEGLIGIBLE;
            if is_stuck || (pass >= passes && !is_still_shrinking) {
                break;
            }
        }
    }

    /// Parses the text again in each round, and drops the rules that the new parse makes
    /// unprofitable.
    fn run_rounds(&mut self, scoring: &Scoring, options: &Options, by_classes: bool) {
        let longest = MAX_PARSED_PER_ROUND * options.rounds.min(MAX_COUNTED_ROUNDS);
        for round in 0..options.rounds.min(MAX_PASSES) {
            if self.rules() <= self.symbols.len() / NEGLIGIBLE {
                break;
            }
            if by_classes {
                self.classify(options, CLASS_STEPS_PER_ROUND);
            }
            if round > 0 {
                self.reduce(scoring, 1.0);
                self.prune(None);
            }
            self.reparse(scoring, longest);
            self.prune(None);
            self.prune(Some(scoring));
        }
    }
}

/// The share of its candidates that a pass takes, which rises geometrically to 1. Early passes take
/// only the best, since their counts are still far from final (section 2.4).
fn candidates_share(pass: u32, passes: u32) -> f32 {
    let caution = (1.0 - pass as f32 / (CAUTIOUS_PASSES_SHARE * passes as f32)).max(0.0);
    libm::powf(FIRST_CANDIDATES_SHARE / passes as f32, caution).min(1.0)
}
