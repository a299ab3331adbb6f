//! Every short rule's string of terminals, for finding all the rules that match at a place.

use prefetch_index::prefetch_index;

use super::costs::{Costs, SymbolCost};
use super::rules::{END, Grammar, Symbol};

const ROOT: u32 = u32::MAX - 1;
const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    terminal: Symbol,
    /// The rule that ends here, or [`END`].
    rule: Symbol,
    cost: SymbolCost,
}

/// A hash table of nodes. A node's slot follows from its whole string and not from its parent's
/// slot, so the processor can fetch several steps of a walk at once.
pub struct Trie {
    nodes: Vec<Node>,
    /// Rules of more terminals than this are left out.
    pub longest: u32,
    /// The terminals of each symbol in the trie, end to end, and where each symbol's start.
    spellings: Vec<Symbol>,
    spelling_starts: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Cursor {
    hash: u64,
    node: u32,
}

impl Cursor {
    /// A first terminal needs no node. As a parent it has a number counted down from [`ROOT`].
    fn after(first: Symbol) -> Self {
        Self { hash: mix(1, first), node: ROOT - first }
    }
}

#[inline]
fn mix(hash: u64, terminal: Symbol) -> u64 {
    (hash.rotate_left(26) ^ u64::from(terminal)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The table stays under half full, so that probes are short and always reach a vacant slot.
fn slots(nodes: usize) -> usize {
    2 * nodes + 16
}

impl Trie {
    /// Holds the rules of up to `longest` terminals, or fewer if they would take over `max_bytes`.
    pub fn new(grammar: &Grammar, costs: &Costs, longest: u32, max_bytes: usize) -> Self {
        let length = |symbol: Symbol| grammar.expansions[symbol as usize].length as usize;
        let mut order: Vec<Symbol> =
            grammar.rule_symbols().filter(|rule| length(*rule) <= longest as usize).collect();
        order.sort_by_key(|rule| length(*rule));
        // 1. Admit the rules one length at a time, the shortest first, while they fit in memory.
        let (mut longest, mut nodes, mut terminals, mut rules) =
            (longest, 0, grammar.terminals.len(), 0);
        for alike in order.chunk_by(|a, b| length(*a) == length(*b)) {
            // A rule adds no node for the part that its first symbol has added already.
            let more_nodes: usize =
                alike.iter().map(|rule| length(*rule) - length(grammar.body(*rule)[0])).sum();
            let more_terminals = alike.len() * length(alike[0]);
            if slots(nodes + more_nodes) * size_of::<Node>()
                + (terminals + more_terminals) * size_of::<Symbol>()
                > max_bytes
            {
                longest = length(alike[0]) as u32 - 1;
                break;
            }
            (nodes, terminals, rules) =
                (nodes + more_nodes, terminals + more_terminals, rules + alike.len());
        }

        let symbols = 0..grammar.expansions.len() as Symbol;
        let mut trie = Self {
            nodes: vec![
                Node {
                    parent: VACANT,
                    terminal: END,
                    rule: END,
                    cost: SymbolCost { bits: f32::INFINITY, ..SymbolCost::default() }
                };
                slots(nodes)
            ],
            longest,
            spellings: Vec::with_capacity(terminals),
            spelling_starts: symbols.clone().collect(),
        };
        trie.spellings.extend(0..grammar.terminals.len() as Symbol);
        // 2. Insert them in that order, so that each rule's parts are in already. A rule starts
        // from the node where its first symbol ends.
        let mut cursors: Vec<Cursor> = symbols.map(Cursor::after).collect();
        for &rule in &order[..rules] {
            let (body, start) = (grammar.body(rule), trie.spellings.len());
            trie.spelling_starts[rule as usize] = start as u32;
            for part in body {
                let from = trie.spelling_starts[*part as usize] as usize;
                trie.spellings.extend_from_within(from..from + length(*part));
            }
            let mut cursor = cursors[body[0] as usize];
            for at in start + length(body[0])..trie.spellings.len() {
                let (next, _) = trie.find(cursor, trie.spellings[at]);
                let node = &mut trie.nodes[next.node as usize];
                (node.parent, node.terminal, cursor) = (cursor.node, trie.spellings[at], next);
            }
            cursors[rule as usize] = cursor;
            // Of two rules for one string, the cheaper is kept.
            let (node, cost) = (&mut trie.nodes[cursor.node as usize], costs.of(rule));
            if cost.bits < node.cost.bits {
                (node.rule, node.cost) = (rule, cost);
            }
        }
        trie
    }

    /// The terminals of a symbol of this length, which must not be over [`Trie::longest`].
    #[inline]
    pub fn spelling(&self, symbol: Symbol, length: u32) -> &[Symbol] {
        &self.spellings[self.spelling_starts[symbol as usize] as usize..][..length as usize]
    }

    /// Starts fetching the nodes that [`Trie::prefixes`] would visit for `text`.
    #[inline]
    pub fn prefetch(&self, text: &[Symbol]) {
        let mut hash = 1;
        for terminal in text {
            hash = mix(hash, *terminal);
            prefetch_index(&self.nodes, self.slot(hash));
        }
    }

    /// Calls `visit` for each prefix of `text`, from two terminals up, while some rule has that
    /// prefix. It is given the rule for that prefix and its cost, which is infinite if there is
    /// none.
    #[inline]
    pub fn prefixes(&self, text: &[Symbol], mut visit: impl FnMut(Symbol, SymbolCost)) {
        let mut cursor = Cursor::after(text[0]);
        for terminal in &text[1..] {
            let (next, node) = self.find(cursor, *terminal);
            if node.parent == VACANT {
                return;
            }
            visit(node.rule, node.cost);
            cursor = next;
        }
    }

    #[inline]
    fn slot(&self, hash: u64) -> usize {
        (((hash >> 32) * self.nodes.len() as u64) >> 32) as usize
    }

    /// Probes linearly for the child's slot, which is vacant if there is no such child.
    #[inline]
    fn find(&self, parent: Cursor, terminal: Symbol) -> (Cursor, Node) {
        let hash = mix(parent.hash, terminal);
        let mut slot = self.slot(hash);
        loop {
            let node = self.nodes[slot];
            if (node.parent == parent.node && node.terminal == terminal) || node.parent == VACANT {
                return (Cursor { hash, node: slot as u32 }, node);
            }
            slot = if slot + 1 == self.nodes.len() { 0 } else { slot + 1 };
        }
    }
}
