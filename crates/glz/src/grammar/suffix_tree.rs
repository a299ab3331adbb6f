//! Finds and scores the repeated strings, as the inner nodes of a suffix tree.
//!
//! The tree is built from the top and never stored. Suffixes are sorted by first symbol, and each
//! node sorts its own by their next symbol, so subtrees share nothing and go to different threads.
//! A node is a range of that one array of positions. Nodes that cannot give a useful string are
//! skipped.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::costs::Costs;
use super::rules::{END, Symbol};
use super::score::{Chain, Scoring};

/// How many nodes deep the tree goes. It bounds the work for each suffix, but not a string's
/// length, since one edge may be any length. What lies deeper is found by a later pass. Set by
/// trial: half or double does not change the size.
const MAX_DEPTH: u32 = 48;
/// From this length, or this many instances, a node drops the instances that overlap others.
/// Otherwise periodic data would be sorted whole at every depth. Lower bounds save more time, and
/// lose more instances that a longer string could have used. Set by trial.
const DROP_OVERLAPS_FROM_LENGTH: usize = 8;
const DROP_OVERLAPS_FROM_INSTANCES: usize = 1 << 20;
/// About how many suffixes a thread takes at a time. Smaller tasks share the work more evenly, and
/// take the lock more often. Set by trial.
const TASK_SIZE: usize = 1 << 15;
/// All threads together hold one sort key for this many symbols, or [`MIN_KEYS`] if that is
/// more. Keys take 8 bytes each, and make sorting faster. Set by trial.
const SYMBOLS_PER_KEY: usize = 8;
const MIN_KEYS: usize = 1 << 21;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub score: f32,
    pub chain: Chain,
    /// Where its instances are in [`Repeats::positions`].
    pub instances: Range<u32>,
}

pub struct Repeats {
    pub positions: Vec<u32>,
    /// The best first.
    pub candidates: Vec<Candidate>,
}

/// The best `most` candidates. They do not depend on the number of threads.
pub fn find_repeats(symbols: &[Symbol], costs: &Costs, scoring: &Scoring, most: usize) -> Repeats {
    // 1. Make the root's children, and cut them into tasks of about equal size.
    let (mut positions, ends) = sort_by_first_symbol(symbols, &costs.instances);
    let mut tasks = Vec::new();
    let (mut rest, mut first, mut offset) = (positions.as_mut_slice(), 0, 0);
    for (symbol, end) in ends.iter().map(|end| *end as usize).enumerate() {
        if end - offset >= TASK_SIZE || symbol + 1 == ends.len() {
            let task;
            (task, rest) = rest.split_at_mut(end - offset);
            tasks.push((task, offset, first..symbol + 1));
            (first, offset) = (symbol + 1, end);
        }
    }

    // 2. Build each child's subtree. Each task has its own slice of `positions`.
    let best = Mutex::new(BestCandidates { candidates: Vec::new(), most, least_score: 0.0 });
    let most_keys = (symbols.len() / SYMBOLS_PER_KEY).max(MIN_KEYS) / rayon::current_num_threads();
    tasks.into_par_iter().with_max_len(1).for_each(|(positions, offset, first_symbols)| {
        let (keys, stack, found) = Default::default();
        let mut builder =
            Builder { symbols, costs, scoring, best: &best, offset, most_keys, keys, stack, found };
        let mut start = 0;
        for symbol in first_symbols {
            let end = ends[symbol] as usize - offset;
            if end - start >= 2 {
                builder.subtree(positions, start..end, symbol as Symbol);
            }
            start = end;
        }
        builder.flush_candidates();
    });

    // 3. Rank the candidates. The order is total, so it does not matter which thread came first.
    let mut best = best.into_inner().unwrap_or_else(PoisonError::into_inner);
    best.truncate();
    best.candidates.par_sort_unstable_by_key(sort_key);
    Repeats { positions, candidates: best.candidates }
}

/// A counting sort of the positions by their symbol. It also returns where each symbol's positions
/// end.
fn sort_by_first_symbol(symbols: &[Symbol], instances: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut total = 0;
    let mut next: Vec<u32> = instances
        .iter()
        .map(|count| {
            total += count;
            total - count
        })
        .collect();
    let mut positions = vec![0; total as usize];
    for (position, symbol) in (0..).zip(symbols) {
        if let Some(next) = next.get_mut(*symbol as usize) {
            positions[*next as usize] = position;
            *next += 1;
        }
    }
    (positions, next)
}

/// A total order, with the best first.
fn sort_key(candidate: &Candidate) -> (u64, u32) {
    // Positive floats sort as their bits do.
    let score = u64::from(!candidate.score.to_bits());
    (score << 32 | u64::from(candidate.instances.start), candidate.chain.length)
}

struct BestCandidates {
    candidates: Vec<Candidate>,
    most: usize,
    /// No lower score can be among the best.
    least_score: f32,
}

impl BestCandidates {
    /// Keeps the best `most`, in any order.
    fn truncate(&mut self) {
        if self.candidates.len() > self.most {
            self.least_score =
                self.candidates.select_nth_unstable_by_key(self.most, sort_key).1.score;
            self.candidates.truncate(self.most);
        }
    }
}

/// Suffixes that share `chain.length` symbols, in order of position.
struct Node {
    suffixes: Range<usize>,
    chain: Chain,
    nodes_deep: u32,
}

struct Builder<'a> {
    symbols: &'a [Symbol],
    costs: &'a Costs,
    scoring: &'a Scoring,
    best: &'a Mutex<BestCandidates>,
    /// Where this task's positions start in the whole array.
    offset: usize,
    /// Larger nodes are sorted in place, which is slower but takes no memory.
    most_keys: usize,
    keys: Vec<u64>,
    stack: Vec<Node>,
    found: Vec<Candidate>,
}

impl Builder<'_> {
    /// Visits, depth first, every node under the root's child for the symbol `first`.
    fn subtree(&mut self, positions: &mut [u32], suffixes: Range<usize>, first: Symbol) {
        let cost = self.costs.of(first);
        let lead = usize::from(cost.lead);
        let lead_bits = self.costs.lead_bits[lead];
        let log_symbols = lead_bits + self.costs.log_references[lead];
        let chain = Chain { length: 1, bits: lead_bits + cost.bits, log_symbols };
        self.branch(positions, &Node { suffixes, chain, nodes_deep: 0 });
        while let Some(node) = self.stack.pop() {
            self.visit(positions, node);
            if self.found.len() >= TASK_SIZE {
                self.flush_candidates();
            }
        }
    }

    /// Extends `node` to where its suffixes differ, scores that string, and stacks its children.
    /// `node`'s chain has its length, but lacks the bits of its last symbol.
    fn visit(&mut self, positions: &mut [u32], mut node: Node) {
        let symbols = self.symbols;
        let shared = node.chain.length as usize;
        let mut suffixes = &mut positions[node.suffixes.clone()];
        // 1. If two suffixes start closer than the string is long, its instances overlap.
        let mut gap = smallest_gap(suffixes);
        if gap < shared
            && (shared >= DROP_OVERLAPS_FROM_LENGTH
                || suffixes.len() >= DROP_OVERLAPS_FROM_INSTANCES)
        {
            let kept = drop_overlapping(suffixes, shared);
            if kept < 2 {
                return;
            }
            suffixes = &mut suffixes[..kept];
            node.suffixes.end = node.suffixes.start + kept;
            gap = smallest_gap(suffixes);
        }

        let first = suffixes[0] as usize;
        let all_have = |symbol: Symbol, at: &dyn Fn(usize) -> usize| {
            symbol != END
                && suffixes[1..].iter().all(|other| symbols[at(*other as usize)] == symbol)
        };
        // 2. If the same symbol comes before every suffix, each string in this subtree is the tail
        // of a longer one with the same instances, which another subtree finds.
        if gap > shared && all_have(symbols[first - 1], &|position| position - 1) {
            return;
        }
        // 3. Follow the edge for as long as all suffixes agree, but not until instances overlap.
        // Add the bits of its symbols to those that the parent worked out.
        let mut length = shared;
        while length < gap && all_have(symbols[first + length], &|position| position + length) {
            length += 1;
        }
        for pair in symbols[first + shared - 2..first + length].windows(2) {
            node.chain.bits += self.costs.step(pair[0], pair[1]);
        }
        node.chain.length = length as u32;

        // 4. Score the string by the instances that can all be replaced.
        let instances =
            if gap < length { count_disjoint(suffixes, length) } else { suffixes.len() };
        let score = node.chain.score(instances as u32, self.scoring);
        if score > 0.0 {
            let start = (self.offset + node.suffixes.start) as u32;
            let instances = start..start + suffixes.len() as u32;
            self.found.push(Candidate { score, chain: node.chain, instances });
        }
        // 5. Two suffixes that differ here leave no group of two.
        if suffixes.len() > 2 && node.nodes_deep < MAX_DEPTH {
            self.branch(positions, &node);
        }
    }

    /// Sorts a node's suffixes by their next symbol, and stacks each group of two or more.
    fn branch(&mut self, positions: &mut [u32], node: &Node) {
        let suffixes = &mut positions[node.suffixes.clone()];
        let following = &self.symbols[node.chain.length as usize..];
        // The next symbol above the position, so that each child's suffixes stay in order of
        // position.
        let key =
            |position: &u32| u64::from(following[*position as usize]) << 32 | u64::from(*position);
        let mut start = node.suffixes.start;
        let mut add_child = |key: u64, count: usize| {
            if count >= 2 && (key >> 32) as Symbol != END {
                let chain = Chain { length: node.chain.length + 1, ..node.chain };
                let nodes_deep = node.nodes_deep + 1;
                self.stack.push(Node { suffixes: start..start + count, chain, nodes_deep });
            }
            start += count;
        };
        if suffixes.len() > self.most_keys {
            suffixes.sort_unstable_by_key(key);
            for group in suffixes.chunk_by(|a, b| key(a) >> 32 == key(b) >> 32) {
                add_child(key(&group[0]), group.len());
            }
            return;
        }
        // Each key is a likely cache miss, so read them all once and not at every comparison.
        self.keys.clear();
        self.keys.extend(suffixes.iter().map(key));
        self.keys.sort_unstable();
        suffixes.iter_mut().zip(&self.keys).for_each(|(position, key)| *position = *key as u32);
        for group in self.keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            add_child(group[0], group.len());
        }
    }

    /// Moves this task's candidates to the shared list. That may grow by half before it is
    /// truncated, which keeps the cost for each candidate constant.
    fn flush_candidates(&mut self) {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let least_score = best.least_score;
        best.candidates.extend(self.found.drain(..).filter(|found| found.score >= least_score));
        if best.candidates.len() > best.most + best.most / 2 {
            best.truncate();
        }
    }
}

fn smallest_gap(positions: &[u32]) -> usize {
    positions.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(u32::MAX) as usize
}

/// How many strings of `length` at these sorted positions can be chosen without overlap.
fn count_disjoint(positions: &[u32], length: usize) -> usize {
    let mut free_from = 0;
    let is_disjoint = |position: &&u32| {
        let is_disjoint = **position as usize >= free_from;
        if is_disjoint {
            free_from = **position as usize + length;
        }
        is_disjoint
    };
    positions.iter().filter(is_disjoint).count()
}

/// Moves the positions that [`count_disjoint`] counts to the front, in order, and returns how many.
fn drop_overlapping(positions: &mut [u32], length: usize) -> usize {
    let mut kept = 1;
    for index in 1..positions.len() {
        if (positions[index] - positions[kept - 1]) as usize >= length {
            positions.swap(kept, index);
            kept += 1;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use ltcb_testkit::noise;

    use super::*;
    use crate::alphabet::Alphabet;
    use crate::grammar::rules::Grammar;
    use crate::options::{Options, Score};

    /// Every maximal repeat that saves a symbol, with its positions, by listing all substrings.
    fn naive(symbols: &[Symbol]) -> BTreeMap<&[Symbol], Vec<u32>> {
        let mut all: BTreeMap<_, Vec<u32>> = BTreeMap::new();
        for start in 1..symbols.len() {
            for end in start + 2..symbols.len() {
                all.entry(&symbols[start..end]).or_default().push(start as u32);
            }
        }
        all.retain(|string, positions| {
            let varies = |at: &dyn Fn(usize) -> usize| {
                positions.iter().map(|p| symbols[at(*p as usize)]).collect::<BTreeSet<_>>().len()
                    > 1
            };
            (string.len() - 1) * (positions.len() - 1) > 1
                && varies(&|p| p - 1)
                && varies(&|p| p + string.len())
        });
        all
    }

    #[test]
    fn the_candidates_are_the_maximal_repeats() {
        let options = Options { score: Score::MostCompressive, ..Options::default() };
        for seed in 0..20 {
            let text: Vec<u8> = noise(seed, 150).iter().map(|byte| byte % 5).collect();
            let grammar = Grammar::seed(&text, Alphabet { text: false, utf8: false }, false);
            let scoring = Scoring::new(&options, &grammar);
            let symbols = &grammar.symbols;
            let Repeats { positions, candidates } =
                find_repeats(symbols, &Costs::new(&grammar, &scoring), &scoring, 1000);
            let describe = |candidate: &Candidate| {
                let mut at = positions
                    [candidate.instances.start as usize..candidate.instances.end as usize]
                    .to_vec();
                at.sort_unstable();
                (&symbols[at[0] as usize..][..candidate.chain.length as usize], at)
            };
            let (mut found, mut expected) =
                (BTreeMap::from_iter(candidates.iter().map(describe)), naive(symbols));
            // A string whose instances touch is cut short on purpose.
            for repeats in [&mut found, &mut expected] {
                repeats.retain(|string, at| smallest_gap(at) > string.len());
            }
            assert!(expected.len() > 10);
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
