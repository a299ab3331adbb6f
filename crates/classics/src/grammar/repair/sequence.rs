//! The text as it shrinks, with a list of the occurrences of each pair.

use std::collections::hash_map::Entry;
use std::mem;

use foldhash::HashMap;
use ltcb_codec::Result;

use crate::grammar::rules::Symbol;
use crate::memory::{push, reserved};

pub type Pair = [Symbol; 2];
/// An index into [`Sequence::slots`].
type Position = u32;

/// The symbol of a slot whose own became part of a rule.
const EMPTY: Symbol = Symbol::MAX;
/// The symbol of the first and the last slot, which are outside the text.
const EDGE: Symbol = Symbol::MAX - 1;
/// Ends a list. No pair starts in the first slot.
const NONE: Position = 0;
/// The `previous` of a slot that is in no list.
const UNLISTED: Position = Position::MAX;

/// A slot with a symbol links the occurrences of the pair that starts there. Empty slots link over
/// their gap instead: the `next` of a gap's first and the `previous` of its last lead out of it.
#[derive(Clone, Copy)]
struct Slot {
    symbol: Symbol,
    previous: Position,
    next: Position,
}

struct Occurrences {
    first: Position,
    /// Never 0.
    frequency: u32,
}

pub struct Sequence {
    slots: Vec<Slot>,
    pairs: HashMap<Pair, Occurrences>,
    /// In the order in which they were added to `pairs`.
    new_pairs: Vec<Pair>,
}

impl Sequence {
    pub fn new(input: &[u8]) -> Result<Self> {
        let symbols = [EDGE].into_iter().chain(input.iter().map(|byte| Symbol::from(*byte)));
        let mut slots = reserved(input.len() + 2)?;
        let slot = |symbol| Slot { symbol, previous: UNLISTED, next: NONE };
        slots.extend(symbols.chain([EDGE]).map(slot));
        let mut sequence = Self { slots, pairs: HashMap::default(), new_pairs: Vec::new() };
        (1..=input.len() as Position).try_for_each(|position| sequence.list_around(position))?;
        Ok(sequence)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.slots.iter().map(|slot| slot.symbol).filter(|symbol| *symbol < EDGE)
    }

    pub fn frequency(&self, pair: Pair) -> u32 {
        self.pairs.get(&pair).map_or(0, |occurrences| occurrences.frequency)
    }

    /// The pairs that have appeared since the last call.
    pub fn take_new_pairs(&mut self) -> Vec<Pair> {
        mem::take(&mut self.new_pairs)
    }

    /// Stops tracking a pair that is too rare for a rule, which saves its memory.
    pub fn discard(&mut self, pair: Pair) {
        while let Some(occurrences) = self.pairs.get(&pair) {
            self.unlist(occurrences.first);
        }
    }

    /// Puts `rule` in place of every occurrence of `pair`.
    pub fn replace(&mut self, pair: Pair, rule: Symbol) -> Result<()> {
        let mut replaced = reserved(self.frequency(pair) as usize)?;
        while let Some(&Occurrences { first, .. }) = self.pairs.get(&pair) {
            self.join(first, rule);
            replaced.push(first);
        }
        // Only now are the neighbours final, and any run of the new symbol whole.
        for position in replaced {
            self.list_around(position)?;
            let next = self.after(position);
            if self.symbol(next) == pair[1] {
                self.list_run(next)?;
            }
        }
        Ok(())
    }

    /// Makes one symbol of the two at `first`, and unlists every pair that this changes.
    fn join(&mut self, first: Position, rule: Symbol) {
        let second = self.after(first);
        let next = self.after(second);
        [self.before(first), first, second].into_iter().for_each(|position| self.unlist(position));
        // A run that loses its first symbol is paired anew. That takes linear time in all, since
        // the runs of one symbol hold no more pairs than the most frequent pair has occurrences.
        if self.symbol(first) != self.symbol(second) {
            let mut position = next;
            while self.pair(position) == Some([self.symbol(second); 2]) {
                self.unlist(position);
                position = self.after(position);
            }
        }
        self.slots[first as usize].symbol = rule;
        self.slots[second as usize].symbol = EMPTY;
        self.slots[first as usize + 1].next = next;
        self.slots[next as usize - 1].previous = first;
    }

    /// Lists the pairs that the symbol at `position` is part of. A run is listed from its start.
    fn list_around(&mut self, position: Position) -> Result<()> {
        let (previous, symbol) = (self.before(position), self.symbol(position));
        if self.symbol(previous) != symbol {
            self.list(previous)?;
            self.list_run(position)?;
        }
        if self.symbol(self.after(position)) != symbol {
            self.list(position)?;
        }
        Ok(())
    }

    /// Lists every other pair of the run that starts at `position`, if one does.
    fn list_run(&mut self, mut position: Position) -> Result<()> {
        let twice = [self.symbol(position); 2];
        while self.pair(position) == Some(twice) {
            self.list(position)?;
            position = self.after(self.after(position));
        }
        Ok(())
    }

    fn list(&mut self, position: Position) -> Result<()> {
        let is_listed = self.slots[position as usize].previous != UNLISTED;
        let Some(pair) = self.pair(position).filter(|_| !is_listed) else { return Ok(()) };
        self.pairs.try_reserve(1)?;
        let occurrences =
            self.pairs.entry(pair).or_insert(Occurrences { first: NONE, frequency: 0 });
        occurrences.frequency += 1;
        let next = mem::replace(&mut occurrences.first, position);
        self.slots[position as usize] = Slot { symbol: pair[0], previous: NONE, next };
        match next {
            NONE => push(&mut self.new_pairs, pair)?,
            _ => self.slots[next as usize].previous = position,
        }
        Ok(())
    }

    fn unlist(&mut self, position: Position) {
        let Slot { previous, next, .. } = self.slots[position as usize];
        let Some(pair) = self.pair(position).filter(|_| previous != UNLISTED) else { return };
        let Entry::Occupied(mut entry) = self.pairs.entry(pair) else { return };
        entry.get_mut().frequency -= 1;
        match (previous, next) {
            (NONE, NONE) => drop(entry.remove()),
            (NONE, _) => entry.get_mut().first = next,
            _ => self.slots[previous as usize].next = next,
        }
        if next != NONE {
            self.slots[next as usize].previous = previous;
        }
        self.slots[position as usize].previous = UNLISTED;
    }

    fn pair(&self, position: Position) -> Option<Pair> {
        let first = Some(self.symbol(position)).filter(|symbol| *symbol != EDGE)?;
        let second = Some(self.symbol(self.after(position))).filter(|symbol| *symbol != EDGE)?;
        Some([first, second])
    }

    fn symbol(&self, position: Position) -> Symbol {
        self.slots[position as usize].symbol
    }

    fn after(&self, position: Position) -> Position {
        let slot = self.slots[position as usize + 1];
        if slot.symbol == EMPTY { slot.next } else { position + 1 }
    }

    fn before(&self, position: Position) -> Position {
        let slot = self.slots[position as usize - 1];
        if slot.symbol == EMPTY { slot.previous } else { position - 1 }
    }
}
