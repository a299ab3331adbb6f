//! The quick way to make rules, with no suffix tree: each pass replaces all the profitable pairs of
//! neighbours at once. Pruning then merges the pairs that are used only once into longer rules.

use std::hint::select_unpredictable;

use super::rules::{END, Grammar, Symbol};
use super::score::{Chain, Scoring};
use crate::entropy::log2;

/// Passes go on while each removes over one symbol in this many. More gives a smaller output, and
/// takes longer. Set by trial.
const SHRINK_DIVISOR: usize = 12;
/// In a text with few profitable pairs at first, those can still grow into long rules.
const MIN_PASSES: u32 = 3;
/// Even a certain symbol takes time to decode, so that a run of one is worth rules.
const MIN_SYMBOL_BITS: f32 = 1.5;
/// Each can nest rules one deeper.
const MAX_PASSES: u32 = 64;

impl Grammar {
    pub(super) fn replace_pairs(&mut self, scoring: &Scoring) {
        // The new right-hand sides hold no pair that could be replaced, so they wait apart.
        let mut bodies = Vec::new();
        let mut symbols = std::mem::take(&mut self.symbols);
        for pass in 1..=MAX_PASSES {
            let before = symbols.len();
            let mut pairs =
                PairTable::new(&profitable_pairs(&symbols, self.expansions.len(), scoring));
            pairs.replace(&mut symbols, |body| {
                bodies.extend([body[0], body[1], END]);
                Self::add_rule_symbol(&mut self.expansions, &body)
            });
            if pass >= MIN_PASSES && symbols.len() >= before - before / SHRINK_DIVISOR {
                break;
            }
        }
        symbols.extend(bodies);
        symbols.shrink_to_fit();
        self.set_symbols(symbols);
    }
}

#[derive(Clone, Copy)]
struct Pair {
    symbols: [Symbol; 2],
    /// Above 0, except in a vacant slot.
    score: f32,
    /// [`END`] until it is first used.
    rule: Symbol,
}

/// Counts what follows each symbol, and scores the pairs by order-0 costs. `symbols` starts and ends
/// with [`END`], and the others are below `count`.
fn profitable_pairs(symbols: &[Symbol], count: usize, scoring: &Scoring) -> Vec<Pair> {
    // 1. A counting sort of each symbol's followers. `END` has the index after all the symbols.
    let index = |symbol: Symbol| (symbol as usize).min(count);
    let mut instances = vec![0_u32; count + 1];
    symbols.iter().for_each(|symbol| instances[index(*symbol)] += 1);
    let mut total = 0;
    let mut next = Vec::from_iter(instances.iter().map(|count| {
        total += count;
        total - count
    }));
    let mut followers = vec![0; symbols.len()];
    for &[first, second] in symbols.array_windows() {
        let next = &mut next[index(first)];
        followers[*next as usize] = index(second) as Symbol;
        *next += 1;
    }

    // 2. Count the followers of one symbol at a time, and list those that come more than once.
    let log_symbols = log2(total);
    let bits =
        |symbol: Symbol| (log_symbols - log2(instances[symbol as usize])).max(MIN_SYMBOL_BITS);
    let (mut pairs, mut together, mut repeated) =
        (Vec::new(), vec![0_u32; count + 1], vec![0; count + 2]);
    for (first, (end, instances)) in (0..).zip(next.iter().zip(&instances[..count])) {
        let followers = &followers[(end - instances) as usize..*end as usize];
        let mut repeats = 0;
        for second in followers {
            let together = &mut together[*second as usize];
            *together += 1;
            repeated[repeats] = *second;
            repeats += usize::from(*together == 2);
        }
        for &second in repeated[..repeats].iter().filter(|second| (**second as usize) < count) {
            let chain = Chain { length: 2, bits: bits(first) + bits(second), log_symbols };
            let score = chain.score(together[second as usize], scoring);
            if score > 0.0 {
                pairs.push(Pair { symbols: [first, second], score, rule: END });
            }
        }
        followers.iter().for_each(|second| together[*second as usize] = 0);
    }
    pairs
}

/// A hash table with one pair in each slot. Of two that collide, the worse waits for the next pass,
/// so that a lookup is one load and no branch.
struct PairTable {
    slots: Vec<Pair>,
}

/// More lose fewer pairs to collisions, and miss the cache more often. Set by trial.
const SLOTS_PER_PAIR: usize = 4;

impl PairTable {
    fn new(pairs: &[Pair]) -> Self {
        let vacant = Pair { symbols: [END; 2], score: 0.0, rule: END };
        let mut table = Self { slots: vec![vacant; SLOTS_PER_PAIR * pairs.len() + 1] };
        for pair in pairs {
            let slot = table.slot(pair.symbols);
            if pair.score > table.slots[slot].score {
                table.slots[slot] = *pair;
            }
        }
        table
    }

    #[inline(always)]
    fn slot(&self, [first, second]: [Symbol; 2]) -> usize {
        let hash = (u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn score(&self, symbols: [Symbol; 2]) -> f32 {
        let pair = &self.slots[self.slot(symbols)];
        select_unpredictable(pair.symbols == symbols, pair.score, 0.0)
    }

    /// Replaces each pair that scores at least as much as the next, which overlaps it.
    /// `make_rule` is called on a pair's first use.
    fn replace(
        &mut self,
        symbols: &mut Vec<Symbol>,
        mut make_rule: impl FnMut([Symbol; 2]) -> Symbol,
    ) {
        const BATCH: usize = 1 << 10;
        let (mut read, mut written) = (0, 0);
        let (mut scores, mut chosen) = ([0.0; BATCH + 1], [(0, [END; 2]); BATCH + 1]);
        while read + 1 < symbols.len() {
            // 1. Look up a batch first, so that the cache misses overlap.
            let pairs = symbols[read..].array_windows();
            let count = pairs.len().min(BATCH);
            scores[count] = 0.0;
            scores.iter_mut().zip(pairs).for_each(|(score, pair)| *score = self.score(*pair));
            // 2. Choose pairs and close the gaps. The choice is unpredictable, so it has no branch.
            let (mut choices, mut is_covered) = (0, false);
            for (at, [score, next]) in (read..).zip(scores[..=count].array_windows()) {
                let pair = [symbols[at], symbols[at + 1]];
                let is_chosen = !is_covered & (*score > 0.0) & (score >= next);
                (symbols[written], chosen[choices]) = (pair[0], (written, pair));
                choices += usize::from(is_chosen);
                written += usize::from(!is_covered);
                is_covered = is_chosen;
            }
            read += count + usize::from(is_covered);
            // 3. Put in their rules.
            for &(at, pair) in &chosen[..choices] {
                let slot = self.slot(pair);
                let rule = &mut self.slots[slot].rule;
                if *rule == END {
                    *rule = make_rule(pair);
                }
                symbols[at] = *rule;
            }
        }
        symbols[written] = END;
        symbols.truncate(written + 1);
    }
}
