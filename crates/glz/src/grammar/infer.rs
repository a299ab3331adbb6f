//! The order of the steps that build a grammar.

use std::borrow::Cow;

use super::rules::Grammar;
use super::score::Scoring;
use crate::alphabet::Alphabet;
use crate::options::{Options, Score};

/// A pass or a round can nest rules one deeper, and parsing can nest them as deep as they are long.
/// These two keep the sum within what the stream allows.
const MOST_PASSES: u32 = 128;
const LONGEST_PARSED_PER_ROUND: u32 = 48;

const CLASS_STEPS_PER_ROUND: u32 = 2;

/// One part in this many symbols is not worth another pass over them all.
const NEGLIGIBLE: usize = 20_000;

impl Grammar {
    /// Recursive Superstring Reduction: compresses its own output until too little more pays.
    /// With `by_classes`, the rounds of parsing go by the costs of the class model.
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
        grammar.prune(Some(&scoring).filter(|_| by_entropy));

        // Without words to start from, it takes some passes to get as far.
        let passes = options.passes.min(MOST_PASSES / 2) + if has_words { 0 } else { 3 };
        for pass in 1..=MOST_PASSES {
            let (before, rules_before) = (grammar.symbols.len(), grammar.rules());
            // Greed is tempered at first, while the statistics are still far from final.
            let caution = (1.0 - pass as f32 / (0.7 * passes as f32)).max(0.0);
            grammar.reduce(&scoring, libm::powf(0.7 / passes as f32, caution).min(1.0));
            grammar.prune(None);
            let is_still_shrinking =
                grammar.symbols.len() < before - before / (3 * passes as usize).max(4);
            let is_stuck = grammar.symbols.len() >= before - before / NEGLIGIBLE
                && grammar.rules() <= rules_before + before / NEGLIGIBLE;
            if is_stuck || (pass >= passes && !is_still_shrinking) {
                break;
            }
        }
        if !by_entropy {
            return grammar;
        }

        grammar.prune(Some(&scoring));
        for round in 0..options.rounds.min(MOST_PASSES) {
            if grammar.rules() <= grammar.symbols.len() / NEGLIGIBLE {
                break;
            }
            if by_classes {
                grammar.classify(options, CLASS_STEPS_PER_ROUND);
            }
            if round > 0 {
                grammar.reduce(&scoring, 1.0);
                grammar.prune(None);
            }
            grammar.reparse(&scoring, LONGEST_PARSED_PER_ROUND * options.rounds.min(4));
            grammar.prune(None);
            grammar.prune(Some(&scoring));
        }
        grammar
    }
}
