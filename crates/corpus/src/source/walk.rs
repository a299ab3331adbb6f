//! A model's output, driven by Park and Miller's minimal standard generator.

use super::SourceModel;

const MULTIPLIER: u64 = 16_807;
const MODULUS: u64 = 2_147_483_647;

/// A state of the Park–Miller generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed(u64);

impl Seed {
    /// The seed of the corpus `markov`.
    pub const FIRST: Self = Self(1);
    /// The largest seed, and the number of draws after which the generator repeats itself.
    pub const PERIOD: u64 = MODULUS - 1;

    /// A seed from 1 to [`PERIOD`](Self::PERIOD). From any other the generator gives only zeros.
    pub fn new(seed: u64) -> Option<Self> {
        (1..=Self::PERIOD).contains(&seed).then_some(Self(seed))
    }

    /// Uniform between 0 and 1.
    fn draw(&mut self) -> f64 {
        self.0 = self.0 * MULTIPLIER % MODULUS;
        self.0 as f64 / MODULUS as f64
    }
}

/// The endless output of a model, with one draw for each byte.
#[derive(Clone, Debug)]
pub struct Walk<'a> {
    model: &'a SourceModel,
    state: usize,
    seed: Seed,
    /// The probability of the path so far is `likelihood` × 2^-`bits`.
    likelihood: f64,
    bits: f64,
}

impl SourceModel {
    /// The output from the start state. It is the same on every platform.
    pub fn walk(&self, seed: Seed) -> Walk<'_> {
        Walk { model: self, state: self.start, seed, likelihood: 1.0, bits: 0.0 }
    }
}

impl Walk<'_> {
    /// The bits that the path so far would cost an ideal coder with this model.
    pub fn information(&self) -> f64 {
        self.bits - self.likelihood.log2()
    }
}

impl Iterator for Walk<'_> {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        let (transitions, draw) = (&self.model.states[self.state], self.seed.draw());
        let index = transitions.partition_point(|step| step.cumulative <= draw);
        let step = transitions.get(index).or(transitions.last())?;
        self.state = step.to;
        self.likelihood *= step.probability;
        // A logarithm for every byte would take most of the time.
        if self.likelihood < 1e-200 {
            (self.bits, self.likelihood) = (self.information(), 1.0);
        }
        Some(step.symbol)
    }
}

/// A member of the corpus `markov`. It stops at 64 MiB, so a larger member fails its size check.
pub(crate) fn markov(bytes: u64) -> Vec<u8> {
    let bytes = bytes.min(1 << 26) as usize;
    let model = SourceModel::markov();
    model.map(|model| model.walk(Seed::FIRST).take(bytes).collect()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_passes_park_and_millers_own_check() {
        let mut seed = Seed::FIRST;
        for _ in 0..10_000 {
            seed.draw();
        }
        assert_eq!(seed, Seed(1_043_618_065));
        assert_eq!([Seed::new(0), Seed::new(MODULUS)], [None, None]);
    }
}
