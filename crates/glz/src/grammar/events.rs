//! The grammar in the order that the stream sends it.

use super::rules::{END, Grammar, Symbol};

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
