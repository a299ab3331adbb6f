//! Finds classes such that each symbol's context class predicts the next symbol's lead class well.
//!
//! This is the exchange algorithm of class-based language models. It also charges a rule the bits
//! of naming a class, if it does not keep the one that it inherits.

use super::forest::{Forest, Neighbours};
use super::rules::{END, Expansion, Grammar, Symbol};
use crate::kernel::{Job, Kernel, TABLE_CHOICES, dispatch};
use crate::options::Options;

/// As many as one table of the class model can choose among.
pub const LEAD_CLASSES: usize = TABLE_CHOICES;

/// Clustering samples `BASE_PAIRS` pairs of neighbours and one more for every `TERMINALS_PER_PAIR`
/// of the text, up to `MAX_PAIRS`. More pairs give better counts, and take 8 bytes each. Set by
/// trial.
const BASE_PAIRS: usize = 1 << 22;
const TERMINALS_PER_PAIR: usize = 4;
const MAX_PAIRS: usize = 1 << 24;
/// There is one context class for this many pairs, within the next two bounds. More classes predict
/// better, but the decoder has to learn the probabilities of each. Set by trial.
const PAIRS_PER_CONTEXT_CLASS: usize = 1000;
const MIN_CONTEXT_CLASSES: usize = 8;
const MAX_CONTEXT_CLASSES: usize = 128;
/// A rule with fewer references among the pairs always inherits, which saves the time of testing
/// it. Set by trial: half or double changes the size by about 0.1% at most.
const MIN_REFERENCES: u32 = 2;

impl Grammar {
    /// Gives each symbol its two classes, or improves those that it has, in this many steps. The
    /// grammar must be pruned.
    pub fn classify(&mut self, options: &Options, steps: u32) {
        let instances = self.instances();
        let stride = self.sampling_stride();
        let order = self.parts_first();
        let is_node = |symbol: Symbol| {
            self.is_terminal(symbol) || instances[symbol as usize] > MIN_REFERENCES * stride as u32
        };
        let (mut leads, mut contexts) = rayon::join(
            || Forest::new(self, &order, is_node, first),
            || Forest::new(self, &order, is_node, last),
        );
        self.find_neighbours(stride, &mut leads, &mut contexts);
        let pairs = contexts.neighbours.count();

        let mut context_count = self.context_classes;
        if context_count == 0 {
            context_count = match options.order1 {
                true => (pairs / PAIRS_PER_CONTEXT_CLASS)
                    .clamp(MIN_CONTEXT_CLASSES, MAX_CONTEXT_CLASSES),
                false => 1,
            };
            leads.assign_initial_classes(LEAD_CLASSES);
            contexts.assign_initial_classes(context_count);
        } else {
            for &symbol in order.iter().filter(|symbol| is_node(**symbol)) {
                let Expansion { lead, trail, .. } = self.expansions[symbol as usize];
                leads.set_class(symbol, lead);
                contexts.set_class(symbol, trail);
            }
        }
        dispatch(Refine { leads: &mut leads, contexts: &mut contexts, context_count, steps });
        self.context_classes = context_count;
        for (symbol, expansion) in (0..).zip(&mut self.expansions) {
            (expansion.lead, expansion.trail) = (leads.class(symbol), contexts.class(symbol));
        }
    }

    /// The lead class and the context class of `symbol`. Each is `None` if it is the inherited one.
    pub fn own_classes(&self, symbol: Symbol) -> (Option<u8>, Option<u8>) {
        let of = |symbol: Symbol| self.expansions[symbol as usize];
        let (lead_class, context_class) = (Some(of(symbol).lead), Some(of(symbol).trail));
        if self.is_terminal(symbol) {
            return (lead_class, context_class);
        }
        let body = self.body(symbol);
        (
            lead_class.filter(|lead_class| *lead_class != of(first(body)).lead),
            context_class.filter(|context_class| *context_class != of(last(body)).trail),
        )
    }

    /// Clustering looks at one pair in this many.
    fn sampling_stride(&self) -> usize {
        let most_pairs = MAX_PAIRS.min(BASE_PAIRS + self.text_length() / TERMINALS_PER_PAIR);
        self.symbols.len().div_ceil(most_pairs)
    }

    /// The symbols from the shortest to the longest, so each comes after its parts.
    fn parts_first(&self) -> Vec<Symbol> {
        let mut order = Vec::from_iter(0..self.expansions.len() as Symbol);
        order.sort_by_key(|symbol| self.expansions[*symbol as usize].length);
        order
    }

    /// Lists what comes before each node of `leads`, and after each node of `contexts`.
    fn find_neighbours(&self, stride: usize, leads: &mut Forest, contexts: &mut Forest) {
        // The pairs are generated anew for each use, since a list of them would double the memory.
        let node_pairs = || {
            self.pairs(stride)
                .map(|(before, after)| (contexts.node_of(before), leads.node_of(after)))
        };
        let (predecessors, followers) = rayon::join(
            || Neighbours::new(leads, node_pairs().map(|(before, after)| (after, before))),
            || Neighbours::new(contexts, node_pairs()),
        );
        leads.neighbours = predecessors;
        contexts.neighbours = followers;
    }

    /// One in every `stride` of the pairs of neighbours.
    fn pairs(&self, stride: usize) -> impl Iterator<Item = (Symbol, Symbol)> + Clone {
        let pairs = self.symbols.array_windows().step_by(stride);
        pairs.filter(|pair| !pair.contains(&END)).map(|[before, after]| (*before, *after))
    }
}

fn first(body: &[Symbol]) -> Symbol {
    body[0]
}

fn last(body: &[Symbol]) -> Symbol {
    body[body.len() - 1]
}

struct Refine<'a> {
    leads: &'a mut Forest,
    contexts: &'a mut Forest,
    context_count: usize,
    steps: u32,
}

impl Job for Refine<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) {
        for _ in 0..self.steps {
            self.contexts.refine::<MAX_CONTEXT_CLASSES>(self.context_count, self.leads);
            self.leads.refine::<LEAD_CLASSES>(LEAD_CLASSES, self.contexts);
        }
    }
}
