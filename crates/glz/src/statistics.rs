//! What a grammar looks like: the data of the paper's Figures 2 to 4.

use std::collections::BTreeMap;
use std::io::Write;

use ltcb_codec::{Result, check_input};

use crate::block::{AnalysedBlock, BLOCK_BYTES};
use crate::detect::choose_preparation;
use crate::frame::with_resources;
use crate::grammar::{Event, Grammar, Symbol, events};
use crate::options::Options;
use crate::transform::capital;

/// How many points [`Statistics::dictionary`] has, at most, after its first.
const POINTS: usize = 200;
/// A rule's text is cut after about this many bytes.
const MAX_RULE_TEXT_BYTES: usize = 200;

/// The shape of the grammar that an input gets.
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    /// The number of terminals.
    pub terminals: u64,
    /// The number of rules.
    pub rules: u64,
    /// The length of the main sequence: the paper's level 0 symbols.
    pub main_symbols: u64,
    /// Figure 2: for each length of right-hand side, how many rules have it.
    pub rule_lengths: BTreeMap<u64, u64>,
    /// Figure 3: for each number of instances in the grammar, how many symbols have it.
    pub instances: BTreeMap<u64, u64>,
    /// Figure 4: the dictionary along the stream.
    pub dictionary: Vec<DictionarySize>,
    /// The most symbols that the dictionary ever holds.
    pub largest_dictionary: u64,
    /// The rules that save the most, best first.
    pub most_profitable: Vec<Rule>,
}

/// The dictionary at one point of the stream. It holds those created less those deleted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DictionarySize {
    /// The symbols of the main sequence so far.
    pub sent: u64,
    /// The symbols defined so far.
    pub created: u64,
    /// Those that have had their last use.
    pub deleted: u64,
}

/// One rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// The start of what it stands for, with capitals restored. After a delta transform,
    /// differences.
    pub text: Vec<u8>,
    /// Whether `text` is only the start.
    pub is_cut: bool,
    /// The length of its right-hand side.
    pub symbols: u64,
    /// How often it stands in the grammar.
    pub instances: u64,
    /// The paper's P_all: an estimate of the bits that it saves.
    pub profit_bits: f64,
}

impl Statistics {
    /// What one grammar covers: 1 GiB.
    pub const MAX_INPUT_BYTES: u64 = BLOCK_BYTES as u64;

    /// Infers the grammar of up to 1 GiB, and lists its `top` most profitable rules.
    pub fn of(input: &[u8], options: &Options, top: usize) -> Result<Self> {
        check_input(input, Self::MAX_INPUT_BYTES)?;
        let analyse =
            || AnalysedBlock::new(input.into(), choose_preparation(input, options), options);
        let AnalysedBlock { grammar, preparation, .. } = with_resources(input, options, analyse)?;
        let instances = grammar.instances();

        let mut profits = grammar.profits(options);
        let rule_lengths =
            histogram(profits.iter().map(|(rule, _)| grammar.body(*rule).len() as u64));
        profits.sort_by(|a, b| b.1.total_cmp(&a.1));
        let describe = |&(rule, profit): &(Symbol, f32)| {
            let (text, is_cut) = text_of(&grammar, rule, preparation.capitals)?;
            let (symbols, instances) =
                (grammar.body(rule).len() as u64, instances[rule as usize].into());
            Ok(Rule { text, is_cut, symbols, instances, profit_bits: profit.into() })
        };
        let (dictionary, largest_dictionary) =
            dictionary_sizes(&grammar, instances.clone(), options.instances);
        Ok(Self {
            terminals: grammar.terminals.len() as u64,
            rules: grammar.rules() as u64,
            main_symbols: grammar.main().len() as u64,
            rule_lengths,
            instances: histogram(instances.iter().map(|count| u64::from(*count))),
            dictionary,
            largest_dictionary,
            most_profitable: profits.iter().take(top).map(describe).collect::<Result<_>>()?,
        })
    }
}

fn histogram(values: impl Iterator<Item = u64>) -> BTreeMap<u64, u64> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

fn dictionary_sizes(
    grammar: &Grammar,
    mut instances_left: Vec<u32>,
    removes: bool,
) -> (Vec<DictionarySize>, u64) {
    let all = grammar.main().len() as u64;
    let step = all.div_ceil(POINTS as u64);
    let mut now = DictionarySize::default();
    let (mut points, mut largest, mut depth) = (vec![now], 0, 0);
    for event in events(grammar) {
        let symbol = match event {
            Event::Begin(_) => {
                depth += 1;
                continue;
            }
            Event::Defined(symbol) => {
                depth -= 1;
                now.created += 1;
                symbol
            }
            Event::Reference(symbol) => symbol,
        };
        instances_left[symbol as usize] -= 1;
        now.deleted += u64::from(removes && instances_left[symbol as usize] == 0);
        largest = largest.max(now.created - now.deleted);
        if depth == 0 {
            now.sent += 1;
            if now.sent.is_multiple_of(step) || now.sent == all {
                points.push(now);
            }
        }
    }
    (points, largest)
}

fn text_of(grammar: &Grammar, rule: Symbol, has_capitals: bool) -> Result<(Vec<u8>, bool)> {
    let (mut text, mut is_cut) = (Vec::new(), false);
    grammar.walk(grammar.body(rule), &mut Vec::new(), |symbol| {
        is_cut = text.len() >= MAX_RULE_TEXT_BYTES;
        if let Some(terminal) = grammar.terminals.get(symbol as usize).filter(|_| !is_cut) {
            text.extend(terminal.bytes());
        }
        !is_cut && !grammar.is_terminal(symbol)
    });
    if !has_capitals {
        return Ok((text, is_cut));
    }
    let mut restored = Vec::new();
    capital::Inverse::new(&mut restored).write_all(&text)?;
    Ok((restored, is_cut))
}
