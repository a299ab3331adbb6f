//! Parses the text and each rule again, by the shortest path under the coder's costs.
//!
//! Greedy substitution cuts the text wherever the first rule happened to fall. This is minimal
//! grammar parsing (Carrascosa, Coste, Gallé and Infante-Lopez) with bits in place of symbols.

use rayon::prelude::*;

use super::costs::{Costs, SymbolCost};
use super::rules::{END, Grammar, Symbol};
use super::score::Scoring;
use super::trie::Trie;

/// No symbol is likely to cost fewer bits than this. More skips more starts inside words, which is
/// faster and may miss the best path. Set by trial: half or double changes the size by under 0.01%.
const CHEAPEST_SYMBOL_BITS: f32 = 3.0;
/// A thread takes this many symbols at a time. Smaller tasks share the work more evenly, but no new
/// symbol can cross from one into the next. Set by trial.
const TASK_SIZE: usize = 1 << 14;
/// A segment ends at the next symbol after this many terminals. Shorter ones stay within the cache,
/// but no new symbol can cross from one into the next. Set by trial.
const SEGMENT_TERMINALS: usize = 1 << 13;
/// The trie's nodes are prefetched for this many terminals from the start of the next word. More
/// covers longer matches, and loads more that are never used. Set by trial.
const PREFETCH_TERMINALS: usize = 12;
/// The trie may take this many bytes, and the next for each terminal of the text. With less memory
/// it holds only shorter rules. Set by trial.
const TRIE_BASE_BYTES: usize = 24 << 20;
const TRIE_BYTES_PER_TERMINAL: usize = 2;

impl Grammar {
    /// Rules of over `longest` terminals keep their places, and the text between them is parsed.
    pub(super) fn reparse(&mut self, scoring: &Scoring, longest: u32) {
        let costs = Costs::new(self, scoring);
        let max_bytes = TRIE_BASE_BYTES + TRIE_BYTES_PER_TERMINAL * self.text_length();
        let trie = Trie::new(self, &costs, longest, max_bytes);
        let parse_task = |(index, task): (usize, &[Symbol])| {
            let mut parser = Parser::new(self, &costs, &trie);
            parser.parse_task(task, self.symbols[(index * TASK_SIZE).saturating_sub(1)]);
            parser.output
        };
        let parts: Vec<Vec<Symbol>> =
            self.symbols.par_chunks(TASK_SIZE).enumerate().map(parse_task).collect();
        drop(trie);
        self.symbols = Vec::new();
        self.set_symbols(parts.concat());
    }
}

/// The cheapest known way to spell the text up to some place.
#[derive(Clone, Copy)]
struct BestPath {
    bits: f32,
    last_symbol: Symbol,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    costs: &'a Costs,
    trie: &'a Trie,
    /// The terminals of the current segment.
    text: Vec<Symbol>,
    /// Indexed by the last terminal that the path covers.
    paths: Vec<BestPath>,
    output: Vec<Symbol>,
}

impl<'a> Parser<'a> {
    fn new(grammar: &'a Grammar, costs: &'a Costs, trie: &'a Trie) -> Self {
        let (text, paths) = Default::default();
        Self { grammar, costs, trie, text, paths, output: Vec::with_capacity(TASK_SIZE) }
    }

    /// Expands `symbols` into terminals, and parses those a segment at a time. `before` is the
    /// symbol before the first.
    fn parse_task(&mut self, symbols: &[Symbol], mut before: Symbol) {
        let grammar = self.grammar;
        for symbol in symbols {
            let stays =
                *symbol == END || grammar.expansions[*symbol as usize].length > self.trie.longest;
            if stays || self.text.len() >= SEGMENT_TERMINALS {
                // A rule's whole right-hand side may not become the rule itself.
                self.parse_segment(before == END && *symbol == END);
                // Any symbol but `END`: the next segment does not start a rule.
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
        self.parse_segment(before == END);
    }

    /// Appends the cheapest symbols that spell `self.text`, and clears it.
    ///
    /// This is a shortest path, in which each symbol that matches is an edge. All edges go forward,
    /// so one sweep from the left finds it. Only the best path to each place is kept, although the
    /// next symbol's cost depends on how a path ends, so the result is not always the optimum.
    fn parse_segment(&mut self, may_be_whole_rule: bool) {
        let Self { text, paths, costs, .. } = self;
        paths.clear();
        paths.resize(text.len(), BestPath { bits: f32::INFINITY, last_symbol: END });
        let is_letter = |terminal: &Symbol| self.grammar.terminals[*terminal as usize].is_letter();
        let mut word_end = 0;
        for (start, terminal) in text.iter().enumerate() {
            // 1. Every edge into `start` has been tried, so the best path to it is final.
            let bits = if start == 0 { 0.0 } else { paths[start - 1].bits };
            if start == word_end {
                // A word starts here. Find its end, and prefetch the lookups of the next word.
                word_end += 1 + text[start + 1..].iter().take_while(|next| is_letter(next)).count();
                self.trie.prefetch(&text[word_end..text.len().min(word_end + PREFETCH_TERMINALS)]);
            } else if bits + CHEAPEST_SYMBOL_BITS > paths[word_end - 1].bits {
                // A known path to the word's end is cheaper than any that goes on from here.
                continue;
            }
            // 2. That path's last symbol is the context of the next.
            let lead_bits = match start.checked_sub(1) {
                Some(last) => costs.after(costs.of(paths[last].last_symbol).trail),
                None => &costs.lead_bits,
            };
            // A right-hand side must keep two symbols, so no edge may cover all of it.
            let end =
                if start == 0 && may_be_whole_rule { (text.len() - 1).max(1) } else { text.len() };
            // 3. Try the terminal, and then each rule that matches here. Each call is for a string
            // one terminal longer than the last. Which path wins is unpredictable, so it is
            // selected without a branch.
            let mut paths = paths[start..].iter_mut();
            let mut relax = |last_symbol: Symbol, cost: SymbolCost| {
                let more_bits = lead_bits[usize::from(cost.lead)] + cost.bits;
                if let Some(path) = paths.next() {
                    let is_better = bits + more_bits < path.bits;
                    *path = std::hint::select_unpredictable(
                        is_better,
                        BestPath { bits: bits + more_bits, last_symbol },
                        *path,
                    );
                }
            };
            relax(*terminal, costs.of(*terminal));
            self.trie.prefixes(&text[start..end], relax);
        }

        // 4. Follow the best path back from the end, and then put its symbols in order.
        let (first, mut end) = (self.output.len(), text.len());
        while end > 0 {
            let symbol = paths[end - 1].last_symbol;
            self.output.push(symbol);
            end -= self.grammar.expansions[symbol as usize].length as usize;
        }
        self.output[first..].reverse();
        text.clear();
    }
}
