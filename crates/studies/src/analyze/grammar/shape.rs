//! What a grammar looks like, whichever codec found it.

use std::collections::BTreeMap;

use ltcb_glz::{DictionarySize, Statistics};

/// The data of Figures 2 to 4 of the GLZA paper, and the best rules.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub(crate) codec: String,
    pub(crate) terminals: u64,
    pub(crate) main_symbols: u64,
    /// Figure 2: for each length of right-hand side, how many rules have it.
    pub(crate) rule_lengths: BTreeMap<u64, u64>,
    /// Figure 3: for each number of instances, how many symbols have it.
    pub(crate) instances: BTreeMap<u64, u64>,
    /// Figure 4: the dictionary along the stream.
    pub(crate) dictionary: Vec<DictionarySize>,
    /// The most symbols that the dictionary ever holds.
    pub(crate) largest_dictionary: u64,
    /// The rules that save the most, best first.
    pub(crate) most_profitable: Vec<ProfitableRule>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProfitableRule {
    /// The start of what it stands for.
    pub(crate) text: Vec<u8>,
    /// Whether `text` is only the start.
    pub(crate) is_cut: bool,
    /// The length of its right-hand side.
    pub(crate) symbols: u64,
    /// How often it stands in the grammar.
    pub(crate) instances: u64,
    /// The paper's P_all: an estimate of the bits that it saves.
    pub(crate) profit_bits: f64,
}

impl Shape {
    pub(crate) fn rules(&self) -> u64 {
        self.rule_lengths.values().sum()
    }

    /// The size of the grammar: the symbols of the main sequence and of every rule.
    pub(crate) fn symbols(&self) -> u64 {
        self.instances.iter().map(|(instances, symbols)| instances * symbols).sum()
    }

    /// The order-0 entropy of those symbols.
    pub(crate) fn entropy_bytes(&self) -> u64 {
        let all = self.symbols() as f64;
        let bits = self.instances.iter().filter(|(instances, _)| **instances > 0).map(
            |(&instances, &symbols)| (instances * symbols) as f64 * (all / instances as f64).log2(),
        );
        (bits.sum::<f64>() / 8.0).round() as u64
    }
}

pub(super) fn of_glz(statistics: Statistics) -> Shape {
    let rules = statistics.most_profitable.into_iter().map(|rule| ProfitableRule {
        text: rule.text,
        is_cut: rule.is_cut,
        symbols: rule.symbols,
        instances: rule.instances,
        profit_bits: rule.profit_bits,
    });
    Shape {
        codec: String::new(),
        terminals: statistics.terminals,
        main_symbols: statistics.main_symbols,
        rule_lengths: statistics.rule_lengths,
        instances: statistics.instances,
        dictionary: statistics.dictionary,
        largest_dictionary: statistics.largest_dictionary,
        most_profitable: rules.collect(),
    }
}
