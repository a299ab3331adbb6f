use std::path::Path;

use ltcb_corpus::{Entropy, Result, Seed, SourceModel};

use crate::support::*;

/// A model whose lines are parted by `;`.
fn model(text: &str) -> Result<SourceModel> {
    SourceModel::parse(text.replace(';', "\n").as_bytes(), Path::new("m"))
}

fn entropy(text: &str) -> Entropy {
    model(text).unwrap().entropy()
}

fn coin(p: f64) -> f64 {
    -p * p.log2() - (1.0 - p) * (1.0 - p).log2()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn the_papers_model_has_the_papers_entropy() {
    let model = SourceModel::markov().unwrap();
    let entropy = model.entropy();
    assert_near(entropy.stationary[0], 8.0 / 15.0);
    assert_near(entropy.bpc, (8.0 * coin(0.3) + 7.0 * coin(0.2)) / 15.0);
    assert_eq!(format!("{:.3}", entropy.bpc), "0.807");
    assert!(!entropy.is_upper_bound && !entropy.is_average);

    let mut walk = model.walk(Seed::FIRST);
    assert_eq!(walk.by_ref().take(1_000_000).count(), 1_000_000);
    assert!((walk.information() / 1e6 - entropy.bpc).abs() < 0.002);
}

#[test]
fn awkward_chains_are_exact() {
    assert_near(entropy("2 1;1 2 1 a;2 1 1/2 b;2 1 1/2 c").bpc, 0.5);
    let slow = entropy("2 1;1 1 0.999999999 a;1 2 1e-9 b;2 2 0.999999997 a;2 1 3e-9 b");
    assert_near(slow.stationary[0], 0.75);
    let passing = entropy("3 1;1 1 .5 a;1 2 .5 b;2 2 .1 a;2 2 .9 b");
    assert_near(passing.bpc, coin(0.1));
    let forked = entropy("3 1;1 2 .25 a;1 3 .75 b;2 2 .5 a;2 2 .5 b;3 3 1 c");
    assert_near(forked.bpc, 0.25);
    assert!(forked.is_average && !passing.is_average);
    assert!(entropy("2 1;1 1 .5 a;1 2 .5 a;2 1 1 a").is_upper_bound);

    let step = |s: usize| format!("{s} {} .9 u;{s} {} .1 d;", 600.min(s + 1), 1.max(s - 1));
    for start in [1, 600] {
        let drift = format!("600 {start};{}", String::from_iter((1..=600).map(step)));
        assert_near(entropy(&drift).bpc, coin(0.1));
    }
}

#[test]
fn symbols_may_be_any_byte() {
    let model = model(r"# A cycle;3 # states;2;;1 2 1 #;2 3 1 \xff # a byte;3 1 1 \n").unwrap();
    assert_eq!(Vec::from_iter(model.walk(Seed::FIRST).take(4)), b"\xff\n#\xff");
}

#[test]
fn a_bad_model_gets_its_line() {
    for (text, line, cause) in [
        ("", 1, "two numbers"),
        ("1;1 1 1 a", 2, "two numbers"),
        ("99999999;1", 1, "1 to 2048"),
        ("2;3", 2, "start state"),
        ("1;1", 2, "state 1 is a dead end"),
        ("2;1;1 1 .5 a;1 2 .5 b", 4, "state 2 is a dead end"),
        ("1;1;;1 1 .7 a;1 1 .2 b", 4, "sum to 0.9,"),
        ("1;1;1 1 0 a", 3, "sum to 0,"),
        ("1;1;1 1 NaN a", 3, "probability"),
        ("1;1;1 0 1 a", 3, "a state"),
        ("1;1;1 1 1 é", 3, "symbol"),
        ("1;1;1 1 1", 3, "four words"),
        ("1;1;1 1 .5 a;1 1 .5 a", 4, "repeats line 3"),
    ] {
        assert_refused(model(text), &[&format!("line {line}:"), cause]);
    }
}
