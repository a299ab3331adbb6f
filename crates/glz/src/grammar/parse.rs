//! Parses the text and each rule again, by the shortest path under the coder's costs.
//!
//! Greedy substitution cuts the text wherever the first rule happened to fall. This is minimal
//! grammar parsing (Carrascosa, Coste, Gallé and Infante-Lopez) with bits in place of symbols.

use rayon::prelude::*;

use super::costs::{Costs, SymbolCost};
use super::rules::{END, Grammar, Symbol};
use super::score::Scoring;
use super::trie::Trie;

/// No symbol is likely to cost fewer bits than this.
const CHEAPEST_SYMBOL: f32 = 3.0;
/// A thread takes this many symbols at a time.
const TASK_SIZE: usize = 1 << 14;
/// A stretch ends at the next symbol after this many terminals, to stay within the cache.
const STRETCH: usize = 1 << 13;

/// How many steps of the next word's walk are fetched ahead.
const PREFETCH: usize = 12;

impl Grammar {
    /// Rules of over `longest` terminals keep their places, and the text between them is parsed.
    pub(super) fn reparse(&mut self, scoring: &Scoring, longest: u32) {
        let costs = Costs::new(self, scoring);
        let trie = Trie::new(self, &costs, longest, (24 << 20) + 2 * self.text_length());
        let parse_task = |(index, task): (usize, &[Symbol])| {
            let mut parser = Parser::new(self, &costs, &trie);
            parser.task(task, self.symbols[(index * TASK_SIZE).saturating_sub(1)]);
            parser.output
        };
        let parts: Vec<Vec<Symbol>> =
            self.symbols.par_chunks(TASK_SIZE).enumerate().map(parse_task).collect();
        drop(trie);
        self.symbols = Vec::new();
        self.set_symbols(parts.concat());
    }
}

#[derive(Clone, Copy)]
struct Arrival {
    bits: f32,
    by: Symbol,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    costs: &'a Costs,
    trie: &'a Trie,
    /// The terminals of the current stretch.
    text: Vec<Symbol>,
    /// The cheapest way to reach the place after each terminal.
    arrivals: Vec<Arrival>,
    output: Vec<Symbol>,
}

impl<'a> Parser<'a> {
    fn new(grammar: &'a Grammar, costs: &'a Costs, trie: &'a Trie) -> Self {
        let (text, arrivals) = Default::default();
        Self { grammar, costs, trie, text, arrivals, output: Vec::with_capacity(TASK_SIZE) }
    }

    fn task(&mut self, symbols: &[Symbol], mut before: Symbol) {
        let grammar = self.grammar;
        for symbol in symbols {
            let stays =
                *symbol == END || grammar.expansions[*symbol as usize].length > self.trie.longest;
            if stays || self.text.len() >= STRETCH {
                // A rule's whole right-hand side may not become the rule itself.
                self.stretch(before == END && *symbol == END);
                before = 0;
            }
            if stays {
                self.output.push(*symbol);
                before = *symbol;
            } else {
                self.text.extend(
                    self.trie.spelling(*symbol, grammar.expansions[*symbol as usize].length),
                );
            }
        }
        self.stretch(before == END);
    }

    fn stretch(&mut self, may_be_whole_rule: bool) {
        let Self { text, arrivals, costs, .. } = self;
        arrivals.clear();
        arrivals.resize(text.len(), Arrival { bits: f32::INFINITY, by: END });
        let is_letter = |terminal: &Symbol| self.grammar.terminals[*terminal as usize].is_letter();
        let mut word_end = 0;
        for (start, terminal) in text.iter().enumerate() {
            let bits = if start == 0 { 0.0 } else { arrivals[start - 1].bits };
            if start == word_end {
                word_end += 1 + text[start + 1..].iter().take_while(|next| is_letter(next)).count();
                self.trie.prepare(&text[word_end..text.len().min(word_end + PREFETCH)]);
            } else if bits + CHEAPEST_SYMBOL > arrivals[word_end - 1].bits {
                // The whole word can be had for less than one more symbol from here would come to.
                continue;
            }
            let lead_bits = match start.checked_sub(1) {
                Some(last) => costs.after(costs.of(arrivals[last].by).trail),
                None => &costs.lead_bits,
            };
            let end =
                if start == 0 && may_be_whole_rule { (text.len() - 1).max(1) } else { text.len() };
            let mut arrivals = arrivals[start..].iter_mut();
            let mut offer = |by: Symbol, cost: SymbolCost| {
                let more_bits = lead_bits[usize::from(cost.lead)] + cost.bits;
                if let Some(arrival) = arrivals.next() {
                    let is_better = bits + more_bits < arrival.bits;
                    *arrival = std::hint::select_unpredictable(
                        is_better,
                        Arrival { bits: bits + more_bits, by },
                        *arrival,
                    );
                }
            };
            offer(*terminal, costs.of(*terminal));
            self.trie.prefixes(&text[start..end], offer);
        }

        let (first, mut end) = (self.output.len(), text.len());
        while end > 0 {
            let symbol = arrivals[end - 1].by;
            self.output.push(symbol);
            end -= self.grammar.expansions[symbol as usize].length as usize;
        }
        self.output[first..].reverse();
        text.clear();
    }
}
