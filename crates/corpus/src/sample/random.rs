//! The random choices that the generated files share.

pub(super) const NOUNS: [&str; 24] = [
    "lamp", "rope", "chart", "barrel", "lens", "anchor", "ledger", "wick", "crate", "buoy", "sail",
    "compass", "kettle", "ladder", "hinge", "oar", "flag", "bell", "net", "pump", "chain", "stove",
    "blanket", "gauge",
];

/// A linear congruential generator with Knuth's MMIX constants. It is written out because the
/// manifest's checksums depend on its every bit, which no library promises across versions.
pub(super) struct Random(pub u64);

impl Random {
    pub(super) fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }

    /// Like `below`, but small numbers are far likelier, as in most real data.
    pub(super) fn skewed(&mut self, bound: u32) -> u32 {
        let bound = self.below(bound) + 1;
        self.below(bound)
    }

    pub(super) fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.skewed(choices.len() as u32) as usize]
    }
}
