//! Stemming: an inflected word becomes its stem and a symbol for the suffix.

use std::cmp::Reverse;

use crate::vocabulary::Vocabulary;

/// A stem must occur at least once for this many uses of the word.
const RAREST_STEM: u64 = 16;
const MIN_STEM_BYTES: usize = 3;

/// A word that ends in `suffix` has a stem that ends in `replacement` instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StemmingRule {
    /// The word's ending.
    pub suffix: &'static str,
    /// The stem's ending, which is never longer.
    pub replacement: &'static str,
}

const fn rule(suffix: &'static str, replacement: &'static str) -> StemmingRule {
    StemmingRule { suffix, replacement }
}

/// In the paper's order. A rule's place here is its number in the format of `words`.
pub(crate) const RULES: [StemmingRule; 23] = [
    rule("s", ""),
    rule("ed", ""),
    rule("ed", "e"),
    rule("ing", ""),
    rule("er", ""),
    rule("ly", ""),
    rule("ing", "e"),
    rule("ies", "y"),
    rule("ion", ""),
    rule("ion", "e"),
    rule("er", "e"),
    rule("ers", ""),
    rule("ation", ""),
    rule("ence", "ent"),
    rule("ation", "e"),
    rule("est", ""),
    rule("ly", "le"),
    rule("ers", "e"),
    rule("est", "e"),
    rule("sses", "ss"),
    rule("ier", "y"),
    rule("nning", "n"),
    rule("mming", "m"),
];

/// The word's most frequent stem, and the number of the rule that gives it. Earlier rules win ties.
pub(super) fn stem<'a>(
    word: &[u8],
    count: u64,
    baseline: &'a Vocabulary,
) -> Option<(&'a [u8], usize)> {
    let stems = RULES.iter().enumerate().filter_map(|(number, rule)| {
        let root = word.strip_suffix(rule.suffix.as_bytes())?;
        let (stem, uses) =
            baseline.get(baseline.id(&[root, rule.replacement.as_bytes()].concat())?);
        (stem.len() >= MIN_STEM_BYTES && uses * RAREST_STEM >= count)
            .then_some((uses, stem, number))
    });
    stems.min_by_key(|&(uses, ..)| Reverse(uses)).map(|(_, stem, number)| (stem, number))
}
