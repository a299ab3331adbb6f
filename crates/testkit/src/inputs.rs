//! Inputs that are the same on every run.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any, prop_oneof};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Knuth's 64-bit linear congruential generator, without its low bits, which have short periods.
fn random_numbers(seed: u64) -> impl Iterator<Item = u32> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed), next).skip(2).map(|state| (state >> 32) as u32)
}

/// Bytes that do not compress.
pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    random_numbers(seed).map(|number| (number >> 24) as u8).take(length).collect()
}

/// Made-up words, a few common and many rare, with some capitals and punctuation.
pub fn prose(seed: u64, length: usize) -> Vec<u8> {
    const LETTERS: &[u8] = b"eeettaaooiinnsshrdlcumwfgypb";
    let words = random_numbers(seed).flat_map(|number| {
        let rank = (number >> 20) >> (number % 11);
        let letters = random_numbers(seed ^ u64::from(rank)).take(2 + rank as usize % 7);
        let mut word: Vec<u8> = letters.map(|n| LETTERS[n as usize % LETTERS.len()]).collect();
        if number.is_multiple_of(13) {
            word[0].make_ascii_uppercase();
        }
        word.extend(if number.is_multiple_of(17) { &b".\n"[..] } else { b" " });
        word
    });
    words.take(length).collect()
}

/// The words of `text`, in lines of at most `width` bytes with `line_break` between them.
pub fn wrapped(text: &[u8], width: usize, line_break: &[u8]) -> Vec<u8> {
    let mut lines: Vec<Vec<u8>> = Vec::new();
    for word in text.split(u8::is_ascii_whitespace) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => line.extend([b" ", word].concat()),
            _ => lines.push(word.to_vec()),
        }
    }
    lines.join(line_break)
}

/// Named inputs on which codecs tend to break, from empty to a little over 128K.
pub fn awkward_inputs() -> Vec<(&'static str, Vec<u8>)> {
    let changing = [prose(3, 60_000), noise(4, 20_000), vec![0xff; 999], prose(3, 60_000)];
    vec![
        ("empty", Vec::new()),
        ("one zero", vec![0]),
        ("two bytes", vec![0xff; 2]),
        ("every byte", (0..=255).collect()),
        ("a run of 64K", vec![0; 1 << 16]),
        ("period three", b"abc".repeat(3000)),
        ("noise", noise(1, (1 << 16) + 1)),
        ("prose", prose(2, 20_000)),
        ("changing kind", changing.concat()),
    ]
}

/// Short byte strings: uniform, over a tiny alphabet, made of repeats, or like text.
pub fn bytes() -> impl Strategy<Value = Vec<u8>> {
    let repeats = (vec(any::<u8>(), 1..8), 1..200_usize).prop_map(|(unit, n)| unit.repeat(n));
    prop_oneof![
        vec(any::<u8>(), 0..600),
        vec(0..3_u8, 0..2000),
        vec(repeats, 0..8).prop_map(|parts| parts.concat()),
        (any::<u64>(), 0..4000_usize).prop_map(|(seed, length)| prose(seed, length)),
    ]
}

/// Runs `test` on `cases` values from a fixed seed, and shrinks the first that makes it panic.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
