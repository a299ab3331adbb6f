//! A straight-line grammar.

use std::iter;

use ltcb_codec::Result;

use crate::memory::{filled, push};

pub(super) type Symbol = u32;

/// A main sequence, and rules that each stand for one string.
///
/// A symbol below [`FIRST_RULE`](Self::FIRST_RULE) is a byte. The rules follow, in no particular
/// order. Each is used, has at least two symbols, and never leads back to itself.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Every rule's right-hand side, one after another.
    bodies: Vec<Symbol>,
    /// Where each of them ends.
    ends: Vec<u32>,
    main: Vec<Symbol>,
}

/// A step through a grammar in the order of its text, with each rule written out at its first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The first use of this rule. Its symbols follow.
    Begin(u32),
    /// The end of this rule's symbols.
    Defined(u32),
    /// A byte, or a rule that has been defined.
    Reference(u32),
}

impl Grammar {
    /// The symbol of the first rule.
    pub const FIRST_RULE: u32 = 256;

    /// The sequence that stands for the whole input.
    pub fn main(&self) -> &[u32] {
        &self.main
    }

    /// A rule's right-hand side. A byte has none.
    pub fn body(&self, symbol: u32) -> &[u32] {
        if !(Self::FIRST_RULE..self.symbol_count()).contains(&symbol) {
            return &[];
        }
        let rule = (symbol - Self::FIRST_RULE) as usize;
        let start = rule.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bodies[start as usize..self.ends[rule] as usize]
    }

    /// How many symbols there are: all 256 bytes, and the rules.
    pub fn symbol_count(&self) -> u32 {
        Self::FIRST_RULE + self.ends.len() as u32
    }

    /// How often each symbol stands in the main sequence and in the rules.
    pub fn instances(&self) -> Result<Vec<u32>> {
        let mut counts = filled(0, self.symbol_count() as usize)?;
        self.main.iter().chain(&self.bodies).for_each(|symbol| counts[*symbol as usize] += 1);
        Ok(counts)
    }

    /// Calls `each` with every event, and stops at its first error.
    pub fn walk(&self, mut each: impl FnMut(Event) -> Result<()>) -> Result<()> {
        let mut is_defined = filled(false, self.symbol_count() as usize)?;
        is_defined[..Self::FIRST_RULE as usize].fill(true);
        let (mut symbols, mut open) = (self.main.iter(), Vec::new());
        loop {
            match symbols.next() {
                Some(&symbol) if is_defined[symbol as usize] => each(Event::Reference(symbol))?,
                Some(&rule) => {
                    each(Event::Begin(rule))?;
                    push(&mut open, (rule, symbols))?;
                    symbols = self.body(rule).iter();
                }
                None => {
                    let Some((rule, rest)) = open.pop() else { return Ok(()) };
                    is_defined[rule as usize] = true;
                    each(Event::Defined(rule))?;
                    symbols = rest;
                }
            }
        }
    }

    pub(super) fn add_rule(&mut self, body: impl IntoIterator<Item = Symbol>) -> Result<Symbol> {
        body.into_iter().try_for_each(|symbol| push(&mut self.bodies, symbol))?;
        push(&mut self.ends, self.bodies.len() as u32)?;
        Ok(self.symbol_count() - 1)
    }

    pub(super) fn extend_main(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Result<()> {
        symbols.into_iter().try_for_each(|symbol| push(&mut self.main, symbol))
    }

    /// The same text, with each rule that has one use written out there. Re-Pair makes many, since
    /// it builds a long repeat from pairs, and each would cost a definition and save nothing.
    pub(super) fn without_rules_used_once(self) -> Result<Self> {
        let instances = self.instances()?;
        let mut renamed = filled(0, instances.len())?;
        iter::zip(&mut renamed, 0..Self::FIRST_RULE).for_each(|(name, byte)| *name = byte);
        // The main sequence so far, and then the symbols so far of each open rule, from `starts`.
        let (mut symbols, mut starts) = (Vec::new(), Vec::new());
        let mut shorter = Self::default();
        self.walk(|event| match event {
            Event::Begin(rule) | Event::Defined(rule) if instances[rule as usize] == 1 => Ok(()),
            Event::Begin(_) => push(&mut starts, symbols.len()),
            Event::Defined(rule) => {
                let start = starts.pop().unwrap_or_default();
                renamed[rule as usize] = shorter.add_rule(symbols.drain(start..))?;
                push(&mut symbols, renamed[rule as usize])
            }
            Event::Reference(symbol) => push(&mut symbols, renamed[symbol as usize]),
        })?;
        Ok(Self { main: symbols, ..shorter })
    }
}
