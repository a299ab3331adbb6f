//! `sequitur` and `repair`, beside naive versions and the published sizes.

use std::collections::{HashMap, HashSet};

use ltcb_classics::{Grammar, Inference};
use ltcb_testkit::{bytes, corpus, for_all, needs, noise, prose};

use crate::of_spec;

const FIRST_RULE: u32 = Grammar::FIRST_RULE;

/// Every string of two letters up to 12 and of three up to 7, and then longer ones of many kinds.
fn for_many_inputs(test: impl Fn(&[u8])) {
    for (letters, longest) in [(2_u32, 12), (3, 7)] {
        for length in 0..=longest {
            for number in 0..letters.pow(length) {
                let letter = |place| (number / letters.pow(place) % letters) as u8;
                test(&Vec::from_iter((0..length).map(letter)));
            }
        }
    }
    for seed in 0..300 {
        let run = |byte: u8| vec![byte % 3; 1 + usize::from(byte) / 3 % 5];
        test(&Vec::from_iter(noise(seed, 60).into_iter().flat_map(run)));
    }
    for_all(40, bytes(), |input| test(&input[..input.len().min(1000)]));
}

/// The main sequence, and the rules in brackets: the same for grammars that differ only in names.
fn nested<'a>(symbols: &[u32], body: &impl Fn(u32) -> &'a [u32]) -> String {
    let show = |&symbol: &u32| match symbol {
        ..FIRST_RULE => char::from(symbol as u8).escape_default().to_string(),
        rule => format!("({})", nested(body(rule), body)),
    };
    symbols.iter().map(show).collect()
}

fn sequitur(input: &[u8]) -> String {
    let grammar = Inference::Sequitur.grammar(input).unwrap();
    nested(grammar.main(), &|rule| grammar.body(rule))
}

/// Searches the whole grammar after each change. The first of its bodies is the main sequence.
fn naive_sequitur(input: &[u8]) -> String {
    let mut bodies = vec![Vec::new()];
    for &byte in input {
        bodies[0].push(u32::from(byte));
        while let Some((earlier, &digram)) = bodies[0].split_last_chunk::<2>() {
            let others = bodies[1..].iter().map(Vec::as_slice);
            let find = |(index, body): (usize, &[u32])| {
                Some((index, body.windows(2).position(|window| window == digram)?))
            };
            let found = [earlier].into_iter().chain(others).enumerate().find_map(find);
            let Some((mut rule, at)) = found else { break };
            if rule == 0 || bodies[rule].len() > 2 {
                let symbol = FIRST_RULE + bodies.len() as u32;
                bodies[rule].splice(at..at + 2, [symbol]);
                rule = bodies.len();
                bodies.push(digram.into());
            }
            let end = bodies[0].len() - 2;
            bodies[0].splice(end.., [FIRST_RULE + rule as u32]);
            for part in digram.into_iter().filter(|symbol| *symbol >= FIRST_RULE) {
                if bodies.iter().flatten().filter(|symbol| **symbol == part).count() == 1 {
                    let body = std::mem::take(&mut bodies[(part - FIRST_RULE) as usize]);
                    let at = bodies[rule].iter().position(|symbol| *symbol == part).unwrap();
                    bodies[rule].splice(at..=at, body);
                }
            }
        }
    }
    nested(&bodies[0], &|rule| &bodies[(rule - FIRST_RULE) as usize])
}

#[test]
fn sequitur_nests_and_drops_rules() {
    assert_eq!(sequitur(b"abcdbcabcd"), "(a(bc)d)(bc)(a(bc)d)");
    assert_eq!(sequitur(b"aaa"), "aaa");
    assert_eq!(sequitur(b"aaaa"), "(aa)(aa)");
}

#[test]
fn sequitur_has_its_two_properties_and_equals_the_naive_one() {
    for_many_inputs(|input| {
        assert_eq!(sequitur(input), naive_sequitur(input));
        let grammar = Inference::Sequitur.grammar(input).unwrap();
        assert!(grammar.instances().unwrap()[FIRST_RULE as usize..].iter().all(|uses| *uses >= 2));
        let rules = (FIRST_RULE..grammar.symbol_count()).map(|rule| grammar.body(rule));
        let mut seen = HashSet::new();
        for (digram, frequency) in rules.chain([grammar.main()]).flat_map(frequencies) {
            assert!(frequency == 1 && seen.insert(digram), "{digram:?} recurs in {input:?}");
        }
    });
}

/// Of each pair, without overlaps.
fn frequencies(symbols: &[u32]) -> HashMap<[u32; 2], usize> {
    let (mut counts, mut ends) = (HashMap::new(), HashMap::new());
    for (at, pair) in symbols.array_windows::<2>().enumerate() {
        if ends.get(pair).is_none_or(|end| *end <= at) {
            *counts.entry(*pair).or_default() += 1;
            ends.insert(*pair, at + 2);
        }
    }
    counts
}

/// Ties may go either way, so the naive version follows the choices and checks each by counting.
#[test]
fn repair_takes_a_most_frequent_pair_until_none_recurs() {
    for_many_inputs(|input| {
        let grammar = Inference::RePair.grammar(input).unwrap();
        let mut text = Vec::from_iter(input.iter().map(|byte| u32::from(*byte)));
        for rule in FIRST_RULE..grammar.symbol_count() {
            let (pair, counts) = (grammar.body(rule), frequencies(&text));
            assert!(counts[pair] >= 2 && counts.values().all(|count| *count <= counts[pair]));
            for symbol in std::mem::take(&mut text) {
                text.push(symbol);
                if text.ends_with(pair) {
                    text.splice(text.len() - 2.., [rule]);
                }
            }
        }
        assert_eq!(text, grammar.main());
        assert!(frequencies(&text).values().all(|count| *count == 1), "{input:?}");
    });
}

#[test]
fn deep_rules_long_rules_and_long_runs_round_trip() {
    let text = noise(1, 900);
    let prefixes = Vec::from_iter((1..text.len()).flat_map(|end| &text[..end]).copied());
    let suffixes = Vec::from_iter((1..text.len()).flat_map(|n| &text[text.len() - n..]).copied());
    for original in [prefixes, suffixes, prose(2, 100_000).repeat(2), vec![7; (1 << 20) - 1]] {
        for codec in ["sequitur", "repair"].map(of_spec) {
            let packed = codec.round_trip(&original);
            assert!(packed.len() < original.len() / 4, "{codec}: {}", packed.len());
        }
    }
}

#[needs(data)]
#[test]
fn sequitur_is_within_3_percent_of_the_glza_paper_on_the_calgary_texts() {
    let names = "book1 book2 paper1 paper2 news bib progc progl progp trans";
    let published = [2.82, 2.46, 2.89, 2.87, 2.85, 2.48, 2.83, 1.95, 1.87, 1.69];
    let (files, codec) = (corpus("calgary"), of_spec("sequitur"));
    for (file, published) in names.split(' ').zip(published) {
        let (_, original) = files.iter().find(|(name, _)| name == file).unwrap();
        let measured = 8.0 * codec.compress(original).len() as f64 / original.len() as f64;
        assert!((measured / published - 1.0).abs() <= 0.03, "{file}: {measured:.3} bpc");
    }
}
