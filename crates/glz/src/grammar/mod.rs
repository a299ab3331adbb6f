//! A straight-line grammar, and the search for one with low entropy (sections 2 and 3).

mod cluster;
mod costs;
mod events;
mod forest;
mod parse;
mod prune;
mod reduce;
mod score;
mod seed;
mod suffix_tree;
mod trie;

use std::borrow::Cow;
use std::ops::Range;

pub use events::{Event, Events, events};
use score::Scoring;

use crate::alphabet::{Alphabet, Terminal};
use crate::{Options, Score};

/// A terminal's index, or a rule's index after all the terminals.
pub type Symbol = u32;
/// Stands before and after the main sequence and every rule. No string crosses it.
pub const END: Symbol = Symbol::MAX;

/// A pass or a round can nest rules one deeper, and parsing can nest them as deep as they are long.
/// These two keep the sum within what the stream allows.
const MOST_PASSES: u32 = 128;
const LONGEST_PARSED_PER_ROUND: u32 = 48;

const CLASS_STEPS_PER_ROUND: u32 = 2;

/// One part in this many symbols is not worth another pass over them all.
const NEGLIGIBLE: usize = 20_000;

/// What is known of the string that a symbol stands for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expansion {
    /// Its length in terminals.
    pub length: u32,
    /// Its leading and trailing characters, or once the grammar has classes, its lane and its row.
    pub lead: u8,
    pub trail: u8,
}

pub struct Grammar {
    pub terminals: Vec<Terminal>,
    /// By symbol.
    pub expansions: Vec<Expansion>,
    /// How many rows it has, or 0 until it has classes.
    rows: usize,
    /// The main sequence and then each rule's right-hand side, between [`END`]s.
    symbols: Vec<Symbol>,
    /// Where the main sequence and each rule start, and last the length of `symbols`.
    starts: Vec<u32>,
}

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

    pub fn rules(&self) -> usize {
        self.expansions.len() - self.terminals.len()
    }

    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        (symbol as usize) < self.terminals.len()
    }

    pub fn main(&self) -> &[Symbol] {
        &self.symbols[self.span(0)]
    }

    /// The right-hand side of `rule`.
    pub fn body(&self, rule: Symbol) -> &[Symbol] {
        &self.symbols[self.span(rule as usize - self.terminals.len() + 1)]
    }

    /// How often each symbol stands in the main sequence and the rules.
    pub fn instances(&self) -> Vec<u32> {
        let mut instances = vec![0; self.expansions.len()];
        for symbol in &self.symbols {
            if let Some(count) = instances.get_mut(*symbol as usize) {
                *count += 1;
            }
        }
        instances
    }

    /// In terminals.
    fn text_length(&self) -> usize {
        self.main().iter().map(|symbol| self.expansions[*symbol as usize].length as usize).sum()
    }

    /// The terminal that `symbol` starts with.
    pub fn first_terminal(&self, mut symbol: Symbol) -> Terminal {
        while !self.is_terminal(symbol) {
            symbol = self.body(symbol)[0];
        }
        self.terminals[symbol as usize]
    }

    /// No string of a symbol has more bytes than this.
    pub fn longest_string(&self) -> u32 {
        let terminals = self.expansions.iter().map(|expansion| expansion.length).max();
        let bytes = self.terminals.iter().map(|terminal| terminal.bytes().len() as u32).max();
        terminals.unwrap_or(0).saturating_mul(bytes.unwrap_or(0))
    }

    /// Visits `sequence` with each symbol that `opens` replaced by its right-hand side, and so on down.
    /// `stack` is scratch space.
    #[inline]
    pub fn walk<'a>(
        &'a self,
        sequence: &'a [Symbol],
        stack: &mut Vec<&'a [Symbol]>,
        mut opens: impl FnMut(Symbol) -> bool,
    ) {
        let mut rest = sequence;
        loop {
            match rest.split_off_first() {
                Some(&symbol) if opens(symbol) => {
                    stack.push(std::mem::replace(&mut rest, self.body(symbol)))
                }
                Some(_) => {}
                None => match stack.pop() {
                    Some(outer) => rest = outer,
                    None => return,
                },
            }
        }
    }

    fn rule_symbols(&self) -> Range<Symbol> {
        self.terminals.len() as Symbol..self.expansions.len() as Symbol
    }

    fn span(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize - 1
    }

    /// Gives a new rule its symbol. The caller must put `body` after the other rules.
    fn name_rule(expansions: &mut Vec<Expansion>, body: &[Symbol]) -> Symbol {
        let parts = || body.iter().map(|symbol| expansions[*symbol as usize]);
        let expansion = Expansion {
            length: parts().map(|part| part.length).sum(),
            lead: parts().next().unwrap_or_default().lead,
            trail: parts().next_back().unwrap_or_default().trail,
        };
        expansions.push(expansion);
        expansions.len() as Symbol - 1
    }

    fn set_symbols(&mut self, symbols: Vec<Symbol>) {
        self.symbols = symbols;
        self.starts.clear();
        let ends = (1..).zip(&self.symbols).filter(|(_, symbol)| **symbol == END);
        self.starts.extend(ends.map(|(after, _): (u32, _)| after));
    }
}
