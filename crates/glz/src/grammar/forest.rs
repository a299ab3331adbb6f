//! The trees along which rules inherit a class, and the choice of the classes in them.
//!
//! There is one forest for lead classes and one for context classes. The roots are the terminals,
//! and a rule's parent is its first symbol in the one and its last symbol in the other. Each
//! forest's classes are improved in turn, while the other's stay fixed.

use std::ops::Range;

use super::rules::{Grammar, Symbol};
use crate::entropy::log2;

/// What it costs to say that a rule does not inherit, before naming its class. Less lets more rules
/// have classes of their own, which predict better and cost bits to send. Set by trial: half or
/// double changes the size by up to 0.3%.
const OWN_CLASS_BITS: f32 = 3.0;
/// A class is smoothed as if it also had this many neighbours, in their overall shares. More keeps
/// a small class from fitting noise, and blurs real differences. Set by trial: half or double
/// changes the size by about 0.1% at most.
const PRIOR_COUNTS: f32 = 300.0;
/// At the start, each class gets about this many subtrees. More make the classes even in size, and
/// mix more unrelated symbols in each. Set by trial: 2 or 10 changes the size by about 0.1% at
/// most.
const PIECES_PER_CLASS: usize = 5;
/// Every class counts as named this many more times, so that a rare one is not too costly to move
/// to. More hides which classes are really cheap to name. Set by trial.
const NAMING_PRIOR_COUNTS: u32 = 4;
/// More than any class that is in use can cost for one neighbour, so that no other is chosen.
const UNUSED_BITS: f32 = 1000.0;

/// A number for each class of the other forest.
type CountsByClass = [u32; 256];

/// A symbol that is used often enough to have a class of its own. It stands also for the rarer
/// rules that inherit from it.
#[derive(Clone, Copy)]
struct Node {
    /// The node that it would inherit from. A terminal has itself.
    parent: u32,
    /// The number of nodes in its subtree, itself included. The rest come straight after it.
    subtree_size: u32,
}

/// The inheritance of lead classes, or of context classes. The nodes are in preorder.
pub struct Forest {
    nodes: Vec<Node>,
    /// By symbol.
    node_of: Vec<u32>,
    /// By node.
    classes: Vec<u8>,
    pub neighbours: Neighbours,
}

/// What stands beside each node in the stream, as nodes of the other forest.
#[derive(Default)]
pub struct Neighbours {
    all: Vec<u32>,
    starts: Vec<u32>,
}

impl Neighbours {
    /// Each pair is a node of `forest` and one of its neighbours. This is a counting sort by node.
    pub fn new(forest: &Forest, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; forest.nodes.len() + 1];
        pairs.clone().for_each(|(node, _)| starts[node as usize] += 1);
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut all = vec![0; end as usize];
        pairs.for_each(|(node, neighbour)| {
            starts[node as usize] -= 1;
            all[starts[node as usize] as usize] = neighbour;
        });
        Self { all, starts }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    #[inline(always)]
    fn places(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }
}

impl Forest {
    /// `order` has every symbol after those in its definition. `source` picks the symbol that a
    /// rule inherits from, out of its right-hand side.
    pub fn new(
        grammar: &Grammar,
        order: &[Symbol],
        is_node: impl Fn(Symbol) -> bool,
        source: impl Fn(&[Symbol]) -> Symbol,
    ) -> Self {
        let parent = |symbol: Symbol| {
            (!grammar.is_terminal(symbol)).then(|| source(grammar.body(symbol)) as usize)
        };
        // Children before parents: count the nodes in each symbol's subtree.
        let mut subtree_sizes = vec![0_u32; grammar.expansions.len()];
        for &symbol in order.iter().rev() {
            subtree_sizes[symbol as usize] += u32::from(is_node(symbol));
            if let Some(parent) = parent(symbol) {
                subtree_sizes[parent] += subtree_sizes[symbol as usize];
            }
        }
        let count = subtree_sizes[..grammar.terminals.len()].iter().sum::<u32>() as usize;
        // Parents before children: each subtree takes the next free range within its parent's.
        let mut nodes = vec![Node { parent: 0, subtree_size: 1 }; count];
        let (mut node_of, mut next_root) = (vec![0; subtree_sizes.len()], 0);
        for &symbol in order {
            let parent = parent(symbol).map(|parent| node_of[parent]);
            let subtree_size = subtree_sizes[symbol as usize];
            node_of[symbol as usize] = match parent {
                Some(parent) if !is_node(symbol) => parent,
                Some(parent) => {
                    let node = parent + nodes[parent as usize].subtree_size;
                    nodes[parent as usize].subtree_size += subtree_size;
                    nodes[node as usize].parent = parent;
                    node
                }
                None => {
                    nodes[next_root as usize].parent = next_root;
                    next_root += subtree_size;
                    next_root - subtree_size
                }
            };
        }
        Self { nodes, node_of, classes: vec![0; count], neighbours: Neighbours::default() }
    }

    pub fn node_of(&self, symbol: Symbol) -> u32 {
        self.node_of[symbol as usize]
    }

    pub fn class(&self, symbol: Symbol) -> u8 {
        self.classes[self.node_of[symbol as usize] as usize]
    }

    pub fn set_class(&mut self, symbol: Symbol, class: u8) {
        self.classes[self.node_of[symbol as usize] as usize] = class;
    }

    /// Cuts the trees into pieces of about equal use, and gives those to the classes in turn, the
    /// largest first.
    pub fn assign_initial_classes(&mut self, classes: usize) {
        let enough = self.neighbours.count() / (PIECES_PER_CLASS * classes);
        let mut uses: Vec<usize> =
            (0..self.nodes.len()).map(|node| self.neighbours.places(node).len()).collect();
        let mut pieces = Vec::new();
        for (node, Node { parent, .. }) in self.nodes.iter().enumerate().rev() {
            if *parent as usize == node || uses[node] > enough {
                pieces.push(node);
            } else {
                uses[*parent as usize] += uses[node];
            }
        }
        pieces.sort_by_key(|node| std::cmp::Reverse(uses[*node]));
        let mut own = vec![None; self.nodes.len()];
        for (node, class) in pieces.into_iter().zip((0..classes).chain((0..classes).rev().cycle()))
        {
            own[node] = Some(class as u8);
        }
        self.inherit(&own);
    }

    fn inherit(&mut self, own: &[Option<u8>]) {
        for (node, own) in own.iter().enumerate() {
            self.classes[node] = own.unwrap_or(self.classes[self.nodes[node].parent as usize]);
        }
    }

    /// About how many bits it takes a definition to name each class.
    fn naming_bits<const N: usize>(&self) -> [f32; N] {
        let mut named = [NAMING_PRIOR_COUNTS; N];
        for (node, (Node { parent, .. }, class)) in self.nodes.iter().zip(&self.classes).enumerate()
        {
            let is_named = *parent as usize == node || *class != self.classes[*parent as usize];
            named[usize::from(*class)] += u32::from(is_named);
        }
        let all = log2(named.iter().sum());
        named.map(|count| all - log2(count))
    }

    /// One step of k-means. Each node moves to the class whose neighbours are most like its own, if
    /// that saves more bits than it costs to name the class. Otherwise it inherits, and its
    /// neighbours count as its parent's. Only the first `classes` of `N` are in use.
    #[inline(always)]
    pub fn refine<const N: usize>(&mut self, classes: usize, others: &Self) {
        // 1. Count which classes of the other forest stand beside each class of this one, and turn
        // the counts into costs.
        let neighbour_classes: Vec<u8> = self
            .neighbours
            .all
            .iter()
            .map(|neighbour| others.classes[*neighbour as usize])
            .collect();
        let classes_beside = |node: usize| &neighbour_classes[self.neighbours.places(node)];
        let mut counts: Vec<CountsByClass> = vec![[0; 256]; N];
        for (node, class) in self.classes.iter().enumerate() {
            let counts = &mut counts[usize::from(*class)];
            classes_beside(node).iter().for_each(|other| counts[usize::from(*other)] += 1);
        }
        let naming = self.naming_bits::<N>();
        let bits = neighbour_bits::<N>(&counts, classes);

        // A stack of the neighbours that nodes pass up to their parents, as a class and a count,
        // and the stack's height when each node was reached.
        let (mut pending, mut pending_starts) =
            (Vec::<(u8, u32)>::new(), vec![0; self.nodes.len()]);
        let (mut own, mut histogram, mut present) =
            (vec![None; self.nodes.len()], [0_u32; 256], [0_u8; 257]);
        for (node, Node { parent, subtree_size }) in self.nodes.iter().enumerate().rev() {
            // 2. Nodes come in reverse preorder, so all that this one's descendants passed up is on
            // top of the stack. Merge that with its own neighbours. `present` lists the classes
            // whose counts are not 0, so that the histogram is never scanned whole.
            pending_starts[node] = pending.len();
            let (subtree_start, mut present_count) =
                (pending_starts[node + *subtree_size as usize - 1], 0);
            let mut add = |other: u8, count: u32| {
                present[present_count] = other;
                present_count += usize::from(histogram[usize::from(other)] == 0);
                histogram[usize::from(other)] += count;
            };
            pending.drain(subtree_start..).for_each(|(other, count)| add(other, count));
            classes_beside(node).iter().for_each(|other| add(*other, 1));

            // 3. Work out what those neighbours would cost in each class, and clear the histogram.
            let mut costs = [0.0_f32; N];
            for other in &present[..present_count] {
                let count = std::mem::take(&mut histogram[usize::from(*other)]);
                pending.push((*other, count));
                for (cost, bits) in costs.iter_mut().zip(&bits[usize::from(*other)]) {
                    *cost += count as f32 * bits;
                }
            }
            let inherited = costs[usize::from(self.classes[*parent as usize])];
            costs.iter_mut().zip(naming).for_each(|(cost, bits)| *cost += bits);
            // 4. Find the cheapest class. Floats that are not negative sort as their bits do, so
            // with the class in the low byte it is one minimum of integers.
            let keys =
                (0..).zip(costs).map(|(class, cost): (u32, f32)| cost.to_bits() & !255 | class);
            let best = keys.min().unwrap_or(0) as u8;
            // 5. A root must name a class. A node that names one passes nothing up.
            if *parent as usize == node || inherited - costs[usize::from(best)] > OWN_CLASS_BITS {
                own[node] = Some(best);
                pending.truncate(subtree_start);
            }
        }
        self.inherit(&own);
    }
}

/// The bits to code a neighbour's class, indexed by that class and then by this forest's class.
fn neighbour_bits<const N: usize>(counts: &[CountsByClass], classes: usize) -> Vec<[f32; N]> {
    let totals: [f32; N] = std::array::from_fn(|class| counts[class].iter().sum::<u32>() as f32);
    let all = totals.iter().sum::<f32>();
    let bits = |other: usize| {
        let share = counts.iter().map(|counts| counts[other]).sum::<u32>() as f32 / all;
        std::array::from_fn(|class| match class < classes && share > 0.0 {
            true => libm::log2f(
                (totals[class] + PRIOR_COUNTS)
                    / (counts[class][other] as f32 + PRIOR_COUNTS * share),
            )
            .max(0.0),
            false => UNUSED_BITS,
        })
    };
    (0..256).map(bits).collect()
}
