//! Finds lanes and rows such that each symbol's row says as much as it can about the next one's lane.
//!
//! This is the exchange algorithm of class-based language models, with a price on leaving the inherited class.

use super::events::{Event, events};
use super::forest::{Forest, Neighbours};
use super::rules::{Expansion, Grammar, Symbol};
use crate::kernel::{Job, Kernel, LANES, dispatch};
use crate::options::Options;

/// How many pairs of neighbours may be looked at, which bounds the memory: the first, and one more
/// for every four terminals of the text, up to the second.
const FREE_PAIRS: usize = 1 << 22;
const MOST_PAIRS: usize = 1 << 24;
/// A decoder has to learn each row, so there is one for so many pairs, within these bounds.
const PAIRS_PER_ROW: usize = 1000;
const FEWEST_ROWS: usize = 8;
const MOST_ROWS: usize = 128;
/// A rule with fewer references among the pairs always inherits.
const FEWEST_REFERENCES: u32 = 2;

impl Grammar {
    /// Gives each symbol a lane and a row, or improves those that it has, in so many steps.
    pub fn classify(&mut self, options: &Options, steps: u32) {
        let instances = self.instances();
        let stride =
            self.symbols.len().div_ceil(MOST_PAIRS.min(FREE_PAIRS + self.text_length() / 4));
        let defined = |event| if let Event::Defined(symbol) = event { Some(symbol) } else { None };
        let order: Vec<Symbol> = events(self).filter_map(defined).collect();
        let is_head = |symbol: Symbol| {
            self.is_terminal(symbol)
                || instances[symbol as usize] > FEWEST_REFERENCES * stride as u32
        };
        let (mut lanes, mut rows) = rayon::join(
            || Forest::new(self, &order, is_head, first),
            || Forest::new(self, &order, is_head, last),
        );
        // The pairs are gone through again and again, since a list of them would double the memory.
        let heads = || {
            self.pairs(stride).map(|(before, after)| (rows.head_of(before), lanes.head_of(after)))
        };
        let (predecessors, followers) = rayon::join(
            || Neighbours::new(&lanes, heads().map(|(before, after)| (after, before))),
            || Neighbours::new(&rows, heads()),
        );
        let pairs = followers.count();
        lanes.neighbours = predecessors;
        rows.neighbours = followers;

        let mut row_count = self.rows;
        if row_count == 0 {
            row_count = match options.order1 {
                true => (pairs / PAIRS_PER_ROW).clamp(FEWEST_ROWS, MOST_ROWS),
                false => 1,
            };
            lanes.deal(LANES);
            rows.deal(row_count);
        } else {
            for &symbol in order.iter().filter(|symbol| is_head(**symbol)) {
                let Expansion { lead, trail, .. } = self.expansions[symbol as usize];
                lanes.set_class(symbol, lead);
                rows.set_class(symbol, trail);
            }
        }
        dispatch(Refine { lanes: &mut lanes, rows: &mut rows, row_count, steps });
        self.rows = row_count;
        for (symbol, expansion) in (0..).zip(&mut self.expansions) {
            (expansion.lead, expansion.trail) = (lanes.class(symbol), rows.class(symbol));
        }
    }

    /// The lane and the row of `symbol`, where they are not what it would inherit.
    pub fn own_classes(&self, symbol: Symbol) -> (Option<u8>, Option<u8>) {
        let of = |symbol: Symbol| self.expansions[symbol as usize];
        let (lane, row) = (Some(of(symbol).lead), Some(of(symbol).trail));
        if self.is_terminal(symbol) {
            return (lane, row);
        }
        let body = self.body(symbol);
        (
            lane.filter(|lane| *lane != of(first(body)).lead),
            row.filter(|row| *row != of(last(body)).trail),
        )
    }

    /// One reference in `stride`, each after the symbol that ended before it.
    fn pairs(&self, stride: usize) -> impl Iterator<Item = (Symbol, Symbol)> + Clone {
        let mut before = 0;
        let pair = move |event| match event {
            Event::Begin(_) => None,
            Event::Defined(symbol) => {
                before = symbol;
                None
            }
            Event::Reference(symbol) => Some((std::mem::replace(&mut before, symbol), symbol)),
        };
        events(self).filter_map(pair).step_by(stride)
    }
}

fn first(body: &[Symbol]) -> Symbol {
    body[0]
}

fn last(body: &[Symbol]) -> Symbol {
    body[body.len() - 1]
}

struct Refine<'a> {
    lanes: &'a mut Forest,
    rows: &'a mut Forest,
    row_count: usize,
    steps: u32,
}

impl Job for Refine<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) {
        for _ in 0..self.steps {
            self.rows.refine::<MOST_ROWS>(self.row_count, self.lanes);
            self.lanes.refine::<LANES>(LANES, self.rows);
        }
    }
}
