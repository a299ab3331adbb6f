//! Who inherits a class from whom, and the best classes for one side given those of the other.

use std::ops::Range;

use super::rules::{Grammar, Symbol};
use crate::math::log2;

/// What it costs to say that a rule does not inherit, before naming the class that it has.
const LEAVING_BITS: f32 = 5.0;
/// A class counts as if it had also met this many neighbours in their overall shares.
const PRIOR: f32 = 250.0;
/// At the start, each class gets about this many pieces of the forest.
const PIECES_PER_CLASS: usize = 5;
/// More than any class that is in use can cost for one neighbour.
const UNUSED_BITS: f32 = 1000.0;

/// A number for each class of the other forest.
type ByOther = [u32; 256];

/// A symbol that is used often enough to have a class of its own. It stands also for the rarer rules
/// that inherit from it.
#[derive(Clone, Copy)]
struct Head {
    /// The head that it would inherit from. A terminal has itself.
    parent: u32,
    /// It and its descendants, which come straight after it.
    family: u32,
}

/// The inheritance of lanes, or of rows.
pub struct Forest {
    heads: Vec<Head>,
    /// By symbol.
    head_of: Vec<u32>,
    /// By head.
    classes: Vec<u8>,
    pub neighbours: Neighbours,
}

/// What stands beside each head in the stream, as heads of the other forest.
#[derive(Default)]
pub struct Neighbours {
    all: Vec<u32>,
    starts: Vec<u32>,
}

impl Neighbours {
    /// Takes each head of `forest` with a neighbour.
    pub fn new(forest: &Forest, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; forest.heads.len() + 1];
        pairs.clone().for_each(|(head, _)| starts[head as usize] += 1);
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut all = vec![0; end as usize];
        pairs.for_each(|(head, neighbour)| {
            starts[head as usize] -= 1;
            all[starts[head as usize] as usize] = neighbour;
        });
        Self { all, starts }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    #[inline(always)]
    fn places(&self, head: usize) -> Range<usize> {
        self.starts[head] as usize..self.starts[head + 1] as usize
    }
}

impl Forest {
    /// `order` has every symbol after those in its definition, and `source` picks the one that it inherits from.
    pub fn new(
        grammar: &Grammar,
        order: &[Symbol],
        is_head: impl Fn(Symbol) -> bool,
        source: impl Fn(&[Symbol]) -> Symbol,
    ) -> Self {
        let parent = |symbol: Symbol| {
            (!grammar.is_terminal(symbol)).then(|| source(grammar.body(symbol)) as usize)
        };
        let mut families = vec![0_u32; grammar.expansions.len()];
        for &symbol in order.iter().rev() {
            families[symbol as usize] += u32::from(is_head(symbol));
            if let Some(parent) = parent(symbol) {
                families[parent] += families[symbol as usize];
            }
        }
        let count = families[..grammar.terminals.len()].iter().sum::<u32>() as usize;
        let mut heads = vec![Head { parent: 0, family: 1 }; count];
        let (mut head_of, mut next_root) = (vec![0; families.len()], 0);
        for &symbol in order {
            let parent = parent(symbol).map(|parent| head_of[parent]);
            let family = families[symbol as usize];
            head_of[symbol as usize] = match parent {
                Some(parent) if !is_head(symbol) => parent,
                Some(parent) => {
                    let head = parent + heads[parent as usize].family;
                    heads[parent as usize].family += family;
                    heads[head as usize].parent = parent;
                    head
                }
                None => {
                    heads[next_root as usize].parent = next_root;
                    next_root += family;
                    next_root - family
                }
            };
        }
        Self { heads, head_of, classes: vec![0; count], neighbours: Neighbours::default() }
    }

    pub fn head_of(&self, symbol: Symbol) -> u32 {
        self.head_of[symbol as usize]
    }

    pub fn class(&self, symbol: Symbol) -> u8 {
        self.classes[self.head_of[symbol as usize] as usize]
    }

    pub fn set_class(&mut self, symbol: Symbol, class: u8) {
        self.classes[self.head_of[symbol as usize] as usize] = class;
    }

    /// A start: cuts the trees into pieces of about equal use, and deals those out, largest first.
    pub fn deal(&mut self, classes: usize) {
        let enough = self.neighbours.count() / (PIECES_PER_CLASS * classes);
        let mut uses: Vec<usize> =
            (0..self.heads.len()).map(|head| self.neighbours.places(head).len()).collect();
        let mut pieces = Vec::new();
        for (head, Head { parent, .. }) in self.heads.iter().enumerate().rev() {
            if *parent as usize == head || uses[head] > enough {
                pieces.push(head);
            } else {
                uses[*parent as usize] += uses[head];
            }
        }
        pieces.sort_by_key(|head| std::cmp::Reverse(uses[*head]));
        let mut own = vec![None; self.heads.len()];
        for (head, class) in pieces.into_iter().zip((0..classes).chain((0..classes).rev().cycle()))
        {
            own[head] = Some(class as u8);
        }
        self.inherit(&own);
    }

    fn inherit(&mut self, own: &[Option<u8>]) {
        for (head, own) in own.iter().enumerate() {
            self.classes[head] = own.unwrap_or(self.classes[self.heads[head].parent as usize]);
        }
    }

    /// About how many bits it takes a definition to name each class.
    fn naming_bits<const N: usize>(&self) -> [f32; N] {
        let mut named = [4_u32; N];
        for (head, (Head { parent, .. }, class)) in self.heads.iter().zip(&self.classes).enumerate()
        {
            let is_named = *parent as usize == head || *class != self.classes[*parent as usize];
            named[usize::from(*class)] += u32::from(is_named);
        }
        let all = log2(named.iter().sum());
        named.map(|count| all - log2(count))
    }

    /// One step of k-means: each head moves to the class whose neighbours are most like its own, if
    /// that saves the bits of saying so. Otherwise its neighbours count for its parent.
    /// Only the first `classes` of `N` are in use.
    #[inline(always)]
    pub fn refine<const N: usize>(&mut self, classes: usize, others: &Self) {
        let met: Vec<u8> = self
            .neighbours
            .all
            .iter()
            .map(|neighbour| others.classes[*neighbour as usize])
            .collect();
        let met = |head: usize| &met[self.neighbours.places(head)];
        let mut counts: Vec<ByOther> = vec![[0; 256]; N];
        for (head, class) in self.classes.iter().enumerate() {
            let counts = &mut counts[usize::from(*class)];
            met(head).iter().for_each(|other| counts[usize::from(*other)] += 1);
        }
        let naming = self.naming_bits::<N>();
        let bits = bits_of::<N>(&counts, classes);

        // What heads that inherit have met, as counts by class, and where each head found that list.
        let (mut pending, mut marks) = (Vec::<(u8, u32)>::new(), vec![0; self.heads.len()]);
        let (mut own, mut tally, mut kinds) =
            (vec![None; self.heads.len()], [0_u32; 256], [0_u8; 257]);
        for (head, Head { parent, family }) in self.heads.iter().enumerate().rev() {
            marks[head] = pending.len();
            let (mark, mut kind_count) = (marks[head + *family as usize - 1], 0);
            let mut add = |other: u8, count: u32| {
                kinds[kind_count] = other;
                kind_count += usize::from(tally[usize::from(other)] == 0);
                tally[usize::from(other)] += count;
            };
            pending.drain(mark..).for_each(|(other, count)| add(other, count));
            met(head).iter().for_each(|other| add(*other, 1));

            let mut costs = [0.0_f32; N];
            for other in &kinds[..kind_count] {
                let count = std::mem::take(&mut tally[usize::from(*other)]);
                pending.push((*other, count));
                for (cost, bits) in costs.iter_mut().zip(&bits[usize::from(*other)]) {
                    *cost += count as f32 * bits;
                }
            }
            let inherited = costs[usize::from(self.classes[*parent as usize])];
            costs.iter_mut().zip(naming).for_each(|(cost, bits)| *cost += bits);
            // Floats that are not negative sort as their bits do.
            let keys =
                (0..).zip(costs).map(|(class, cost): (u32, f32)| cost.to_bits() & !255 | class);
            let best = keys.min().unwrap_or(0) as u8;
            if *parent as usize == head || inherited - costs[usize::from(best)] > LEAVING_BITS {
                own[head] = Some(best);
                pending.truncate(mark);
            }
        }
        self.inherit(&own);
    }
}

/// By the other side's class and then this side's: the bits for the first given the second.
fn bits_of<const N: usize>(counts: &[ByOther], classes: usize) -> Vec<[f32; N]> {
    let totals: [f32; N] = std::array::from_fn(|class| counts[class].iter().sum::<u32>() as f32);
    let all = totals.iter().sum::<f32>();
    let bits = |other: usize| {
        let share = counts.iter().map(|counts| counts[other]).sum::<u32>() as f32 / all;
        std::array::from_fn(|class| match class < classes && share > 0.0 {
            true => {
                libm::log2f((totals[class] + PRIOR) / (counts[class][other] as f32 + PRIOR * share))
                    .max(0.0)
            }
            false => UNUSED_BITS,
        })
    };
    (0..256).map(bits).collect()
}
