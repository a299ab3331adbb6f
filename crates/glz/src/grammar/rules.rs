//! The grammar itself: its terminals, its main sequence and its rules.

use std::ops::Range;

use crate::alphabet::Terminal;

/// A terminal's index, or a rule's index after all the terminals.
pub type Symbol = u32;
/// Stands before and after the main sequence and every rule. No string crosses it.
pub const END: Symbol = Symbol::MAX;

/// What is known of the string that a symbol stands for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expansion {
    /// Its length in terminals.
    pub length: u32,
    /// Its leading and trailing characters, or once the grammar has classes, its lead class and
    /// its context class.
    pub lead: u8,
    pub trail: u8,
}

#[derive(Default)]
pub struct Grammar {
    pub terminals: Vec<Terminal>,
    /// By symbol.
    pub expansions: Vec<Expansion>,
    /// How many context classes it has, or 0 until it has classes.
    pub(super) context_classes: usize,
    /// The main sequence and then each rule's right-hand side, between [`END`]s.
    pub(super) symbols: Vec<Symbol>,
    /// Where the main sequence and each rule start, and last the length of `symbols`.
    pub(super) starts: Vec<u32>,
}

impl Grammar {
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

    /// The length of the whole text, in terminals.
    pub(super) fn text_length(&self) -> usize {
        self.main().iter().map(|symbol| self.expansions[*symbol as usize].length as usize).sum()
    }

    /// The terminal that `symbol` starts with.
    pub fn first_terminal(&self, mut symbol: Symbol) -> Terminal {
        while !self.is_terminal(symbol) {
            symbol = self.body(symbol)[0];
        }
        self.terminals[symbol as usize]
    }

    /// An upper bound on the bytes in any symbol's string.
    pub fn longest_string(&self) -> u32 {
        let terminals = self.expansions.iter().map(|expansion| expansion.length).max();
        let bytes = self.terminals.iter().map(|terminal| terminal.bytes().len() as u32).max();
        terminals.unwrap_or(0).saturating_mul(bytes.unwrap_or(0))
    }

    /// Calls `opens` on each symbol of `sequence`. Where it returns true, that rule's right-hand
    /// side is visited in the same way before the next symbol. `stack` is scratch space.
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

    pub(super) fn rule_symbols(&self) -> Range<Symbol> {
        self.terminals.len() as Symbol..self.expansions.len() as Symbol
    }

    fn span(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize - 1
    }

    /// Gives a new rule its symbol. The caller must put `body` after the other rules.
    pub(super) fn add_rule_symbol(expansions: &mut Vec<Expansion>, body: &[Symbol]) -> Symbol {
        let parts = || body.iter().map(|symbol| expansions[*symbol as usize]);
        let expansion = Expansion {
            length: parts().map(|part| part.length).sum(),
            lead: parts().next().unwrap_or_default().lead,
            trail: parts().next_back().unwrap_or_default().trail,
        };
        expansions.push(expansion);
        expansions.len() as Symbol - 1
    }

    pub(super) fn set_symbols(&mut self, symbols: Vec<Symbol>) {
        self.symbols = symbols;
        self.starts.clear();
        let ends = (1..).zip(&self.symbols).filter(|(_, symbol)| **symbol == END);
        self.starts.extend(ends.map(|(after, _): (u32, _)| after));
    }
}

/// A step through the grammar, in the order that the stream sends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A symbol's first instance. If it is a rule, its right-hand side follows.
    Begin(Symbol),
    /// The end of that definition.
    Defined(Symbol),
    /// Any later instance.
    Reference(Symbol),
}

#[derive(Clone)]
pub struct Events<'a> {
    grammar: &'a Grammar,
    /// One bit for each symbol, set once its definition has begun.
    seen: Vec<u64>,
    /// What is left of the innermost definition, and the symbol that it defines.
    innermost: (&'a [Symbol], Symbol),
    outer: Vec<(&'a [Symbol], Symbol)>,
}

pub fn events(grammar: &Grammar) -> Events<'_> {
    let seen = vec![0; grammar.expansions.len().div_ceil(64)];
    Events { grammar, seen, innermost: (grammar.main(), END), outer: Vec::new() }
}

impl Iterator for Events<'_> {
    type Item = Event;

    #[inline(always)]
    fn next(&mut self) -> Option<Event> {
        let Some(&symbol) = self.innermost.0.split_off_first() else {
            let (_, symbol) = std::mem::replace(&mut self.innermost, self.outer.pop()?);
            return Some(Event::Defined(symbol));
        };
        let (word, bit) = (&mut self.seen[symbol as usize / 64], 1 << (symbol % 64));
        if *word & bit != 0 {
            return Some(Event::Reference(symbol));
        }
        *word |= bit;
        let body = if self.grammar.is_terminal(symbol) { &[] } else { self.grammar.body(symbol) };
        self.outer.push(std::mem::replace(&mut self.innermost, (body, symbol)));
        Some(Event::Begin(symbol))
    }
}
