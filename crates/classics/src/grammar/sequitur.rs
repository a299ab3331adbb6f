//! Nevill-Manning and Witten's SEQUITUR (1997).
//!
//! It appends one byte at a time to the main sequence, and then restores two properties:
//!
//! - **Digram uniqueness.** No two adjacent symbols occur twice in the grammar, unless they overlap.
//!   A digram that would is replaced by a rule.
//! - **Rule utility.** Every rule is used at least twice. One that is not is written out again.
//!
//! Each step takes constant time, through linked lists and an index of the digrams. A replacement
//! shortens the main sequence, so there are no more of them than bytes.

use std::iter;

use foldhash::HashMap;
use ltcb_codec::Result;

use super::rules::{Grammar, Symbol};
use crate::memory::{filled, push};

/// An index into [`Sequitur::nodes`].
type NodeId = u32;

/// A right-hand side is a circular list through a guard node, whose index is the rule's symbol.
/// The nodes below this one are unused, so that no rule has the symbol of a byte.
const MAIN: NodeId = Grammar::FIRST_RULE;
/// Set in the value of a guard, whose other bits count the uses of its rule.
const GUARD: u32 = 1 << 31;

#[derive(Clone, Copy, Default)]
struct Node {
    /// A symbol, unless the node is a guard.
    value: u32,
    previous: NodeId,
    next: NodeId,
}

struct Sequitur {
    nodes: Vec<Node>,
    /// Nodes to use again. None of them looks like a guard.
    free: Vec<NodeId>,
    /// Where each digram starts. Of two that overlap, as in `aaa`, it has one.
    digrams: HashMap<[Symbol; 2], NodeId>,
}

pub(super) fn infer(input: &[u8]) -> Result<Grammar> {
    let nodes = filled(Node::default(), MAIN as usize)?;
    let mut sequitur = Sequitur { nodes, free: Vec::new(), digrams: HashMap::default() };
    sequitur.new_rule()?;
    for &byte in input {
        sequitur.append(MAIN, byte.into())?;
        while sequitur.replace_last_digram()? {}
    }
    sequitur.into_grammar()
}

impl Sequitur {
    /// Enforces digram uniqueness at the end of the main sequence, which is where new digrams
    /// appear. Returns whether it replaced one, and so made another.
    fn replace_last_digram(&mut self) -> Result<bool> {
        let last = self.previous(self.previous(MAIN));
        let Some(digram) = self.digram(last) else { return Ok(false) };
        let earlier = self.remember(last)?;
        if earlier == last || self.next(earlier) == last {
            return Ok(false);
        }
        let before = self.previous(earlier);
        let is_whole_rule = before != MAIN && self.next(self.next(earlier)) == before;
        let rule = if is_whole_rule { before } else { self.new_rule()? };
        if !is_whole_rule {
            digram.into_iter().try_for_each(|symbol| self.append(rule, symbol))?;
            self.substitute(earlier, rule)?;
        }
        self.substitute(last, rule)?;
        self.remember(self.next(rule))?;

        // Only the digram's own symbols have lost a use.
        for node in [self.next(rule), self.previous(rule)] {
            let symbol = self.value(node);
            if symbol > MAIN && self.value(symbol) == GUARD | 1 {
                self.expand(node)?;
            }
        }
        Ok(true)
    }

    /// Puts `rule` in place of the digram at `first`.
    fn substitute(&mut self, first: NodeId, rule: Symbol) -> Result<()> {
        let (before, second) = (self.previous(first), self.next(first));
        let after = self.next(second);
        [before, first, second].into_iter().for_each(|node| self.forget(node));
        self.count_use(self.value(first), -1);
        self.count_use(self.value(second), -1);
        self.count_use(rule, 1);
        self.nodes[first as usize].value = rule;
        self.link(first, after);
        self.release(second)?;
        self.remember_around(before, first)
    }

    /// Enforces rule utility: moves the symbols of the rule at `node` there, and ends the rule.
    fn expand(&mut self, node: NodeId) -> Result<()> {
        let (before, after, rule) = (self.previous(node), self.next(node), self.value(node));
        let (first, last) = (self.next(rule), self.previous(rule));
        self.forget(before);
        self.forget(node);
        self.link(before, first);
        self.link(last, after);
        self.release(node)?;
        self.release(rule)?;
        self.remember_around(before, last)
    }

    /// Indexes the new digrams at `left` and `right`. The digram outside each is indexed too if it
    /// has one symbol twice, since it may have overlapped one that is now gone.
    fn remember_around(&mut self, left: NodeId, right: NodeId) -> Result<()> {
        for node in [self.previous(left), self.next(right)] {
            if self.digram(node).is_some_and(|[first, second]| first == second) {
                self.remember(node)?;
            }
        }
        self.remember(left)?;
        self.remember(right).map(drop)
    }

    /// Indexes the digram at `node` unless it is known, and returns where the index has it.
    fn remember(&mut self, node: NodeId) -> Result<NodeId> {
        let Some(digram) = self.digram(node) else { return Ok(node) };
        self.digrams.try_reserve(1)?;
        Ok(*self.digrams.entry(digram).or_insert(node))
    }

    fn forget(&mut self, node: NodeId) {
        if let Some(digram) = self.digram(node)
            && self.digrams.get(&digram) == Some(&node)
        {
            self.digrams.remove(&digram);
        }
    }

    fn digram(&self, node: NodeId) -> Option<[Symbol; 2]> {
        let values = [self.value(node), self.value(self.next(node))];
        values.iter().all(|value| value & GUARD == 0).then_some(values)
    }

    fn count_use(&mut self, symbol: Symbol, change: i32) {
        if symbol > MAIN {
            let guard = &mut self.nodes[symbol as usize];
            guard.value = guard.value.wrapping_add_signed(change);
        }
    }

    fn new_rule(&mut self) -> Result<Symbol> {
        let guard = self.new_node(GUARD)?;
        self.link(guard, guard);
        Ok(guard)
    }

    fn append(&mut self, rule: Symbol, symbol: Symbol) -> Result<()> {
        let node = self.new_node(symbol)?;
        self.link(self.previous(rule), node);
        self.link(node, rule);
        self.count_use(symbol, 1);
        Ok(())
    }

    fn new_node(&mut self, value: u32) -> Result<NodeId> {
        let node = self.free.pop().unwrap_or(self.nodes.len() as NodeId);
        if node as usize == self.nodes.len() {
            push(&mut self.nodes, Node::default())?;
        }
        self.nodes[node as usize].value = value;
        Ok(node)
    }

    fn release(&mut self, node: NodeId) -> Result<()> {
        self.nodes[node as usize] = Node::default();
        push(&mut self.free, node)
    }

    fn link(&mut self, left: NodeId, right: NodeId) {
        self.nodes[left as usize].next = right;
        self.nodes[right as usize].previous = left;
    }

    fn value(&self, node: NodeId) -> u32 {
        self.nodes[node as usize].value
    }

    fn next(&self, node: NodeId) -> NodeId {
        self.nodes[node as usize].next
    }

    fn previous(&self, node: NodeId) -> NodeId {
        self.nodes[node as usize].previous
    }

    fn into_grammar(mut self) -> Result<Grammar> {
        self.digrams = HashMap::default();
        // The counts of uses are no longer needed, so each guard now holds its rule's number.
        let guards = self.nodes[MAIN as usize + 1..].iter_mut().filter(|n| n.value & GUARD != 0);
        guards.zip(Grammar::FIRST_RULE..).for_each(|(guard, rule)| guard.value = GUARD | rule);

        let mut grammar = Grammar::default();
        for node in MAIN + 1..self.nodes.len() as NodeId {
            if self.value(node) & GUARD != 0 {
                grammar.add_rule(self.numbered_body(node))?;
            }
        }
        grammar.extend_main(self.numbered_body(MAIN))?;
        Ok(grammar)
    }

    fn numbered_body(&self, guard: NodeId) -> impl Iterator<Item = Symbol> {
        let nodes = iter::successors(Some(self.next(guard)), |node| Some(self.next(*node)));
        nodes.take_while(move |node| *node != guard).map(|node| match self.value(node) {
            byte @ ..MAIN => byte,
            rule => self.value(rule) & !GUARD,
        })
    }
}
