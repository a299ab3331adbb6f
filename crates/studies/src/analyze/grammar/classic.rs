//! The shape of a grammar from `sequitur` or `repair`, by the rules that `glz` applies to its own.

use std::collections::BTreeMap;

use ltcb_classics::{Event, Grammar};
use ltcb_codec::Result;
use ltcb_glz::{DictionarySize, Options, Rule, Statistics};

/// About how many points Figure 4 gets.
const POINTS: u64 = 200;
/// A rule's text is cut after this many bytes.
const MAX_TEXT_BYTES: usize = 200;
/// The paper's estimate of what a substitution adds to the codes of the symbols that remain.
const DILUTION_BITS: f64 = 1.4;

pub(super) fn statistics(grammar: &Grammar, top: usize) -> Result<Statistics> {
    let uses = grammar.instances()?;
    let (mut terminals, mut rule_lengths, mut instances) = (0, BTreeMap::new(), BTreeMap::new());
    for (symbol, &count) in (0..).zip(&uses).filter(|(_, count)| **count > 0) {
        *instances.entry(count.into()).or_default() += 1;
        match grammar.body(symbol).len() {
            0 => terminals += 1,
            length => *rule_lengths.entry(length as u64).or_default() += 1,
        }
    }
    let (dictionary, largest_dictionary) = follow_dictionary(grammar, &uses)?;
    Ok(Statistics {
        terminals,
        rules: rule_lengths.values().sum(),
        main_symbols: grammar.main().len() as u64,
        rule_lengths,
        instances,
        dictionary,
        largest_dictionary,
        most_profitable: most_profitable(grammar, &uses, top),
    })
}

/// Its size along the stream, and the largest that it gets.
///
/// A symbol is in the dictionary from the end of its first use to its last use.
fn follow_dictionary(grammar: &Grammar, instances: &[u32]) -> Result<(Vec<DictionarySize>, u64)> {
    let main_symbols = grammar.main().len() as u64;
    let step = main_symbols.div_ceil(POINTS);
    let (mut uses, mut open_rules) = (vec![0; instances.len()], 0);
    let mut point = DictionarySize::default();
    let (mut points, mut largest) = (vec![point], 0);
    grammar.walk(|event| {
        let (Event::Defined(symbol) | Event::Reference(symbol)) = event else {
            open_rules += 1;
            return Ok(());
        };
        open_rules -= u32::from(event == Event::Defined(symbol));
        let uses = &mut uses[symbol as usize];
        *uses += 1;
        point.created += u64::from(*uses == 1);
        point.deleted += u64::from(*uses == instances[symbol as usize]);
        largest = largest.max(point.created - point.deleted);
        if open_rules == 0 {
            point.sent += 1;
            if point.sent % step == 0 || point.sent == main_symbols {
                points.push(point);
            }
        }
        Ok(())
    })?;
    Ok((points, largest))
}

/// By section 3's P_all, with the probabilities that a rule's parts would have without it.
fn most_profitable(grammar: &Grammar, instances: &[u32], top: usize) -> Vec<Rule> {
    let all_symbols: u64 = instances.iter().copied().map(u64::from).sum();
    let production_cost = f64::from(Options::default().cost);
    let profit = |rule: u32| {
        let (body, repeats) = (grammar.body(rule), f64::from(instances[rule as usize] - 1));
        let all = all_symbols as f64 + repeats * (body.len() - 1) as f64;
        let bits = |count: f64| (all / count.max(1.0)).log2();
        let parts = body.iter().map(|part| bits(f64::from(instances[*part as usize]) + repeats));
        (parts.sum::<f64>() - bits(repeats) - DILUTION_BITS) * repeats - production_cost
    };
    let rules = Grammar::FIRST_RULE..grammar.symbol_count();
    let mut profits = Vec::from_iter(rules.map(|rule| (rule, profit(rule))));
    profits.sort_by(|a, b| b.1.total_cmp(&a.1));
    let describe = |(rule, profit_bits): (u32, f64)| {
        let (text, is_cut) = start_of_text(grammar, rule);
        let (symbols, instances) = (grammar.body(rule).len() as u64, instances[rule as usize]);
        Rule { text, is_cut, symbols, instances: instances.into(), profit_bits }
    };
    profits.into_iter().take(top).map(describe).collect()
}

/// And whether there is more.
fn start_of_text(grammar: &Grammar, rule: u32) -> (Vec<u8>, bool) {
    let (mut text, mut to_come) = (Vec::new(), vec![rule]);
    while text.len() < MAX_TEXT_BYTES
        && let Some(symbol) = to_come.pop()
    {
        text.extend(u8::try_from(symbol));
        to_come.extend(grammar.body(symbol).iter().rev());
    }
    (text, !to_come.is_empty())
}

#[cfg(test)]
mod tests {
    use ltcb_classics::Inference;

    use super::*;
    use crate::analyze::grammar::Shape;

    #[test]
    fn a_small_grammar_is_counted_exactly() {
        // The main sequence is B A B, with A = b c and B = a A d.
        let shape = statistics(&Inference::Sequitur.grammar(b"abcdbcabcd").unwrap(), 9).unwrap();
        assert_eq!([shape.terminals, shape.rules, shape.main_symbols], [4, 2, 3]);
        assert_eq!(shape.rule_lengths, [(2, 1), (3, 1)].into());
        assert_eq!(shape.instances, [(1, 4), (2, 2)].into());

        let points = shape.dictionary.iter().map(|at| [at.sent, at.created, at.deleted]);
        assert_eq!(Vec::from_iter(points), [[0, 0, 0], [1, 6, 4], [2, 6, 5], [3, 6, 6]]);
        let texts = shape.most_profitable.iter().map(|rule| &rule.text[..]);
        assert_eq!(Vec::from_iter(texts), [&b"abcd"[..], b"bc"]);
        // Four symbols of 3 bits, and four of 2.
        let shape = Shape { codec: String::new(), grammar: shape };
        assert_eq!((shape.symbols(), shape.entropy_bytes()), (8, 3));
    }
}
