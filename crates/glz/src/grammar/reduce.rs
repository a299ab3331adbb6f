//! One pass of Recursive Superstring Reduction: rank the repeats, choose a set that does not
//! overlap, and replace them all (section 3, Figure 1).

use super::costs::Costs;
use super::rules::{END, Grammar, Symbol};
use super::score::Scoring;
use super::suffix_tree::{Repeats, find_repeats};

/// Marks the places that a substitution has emptied.
const HOLE: Symbol = END - 1;
const FEWEST_CANDIDATES: usize = 20;
/// A string waits for the next pass if better ones have left it less than this share of its score.
const SCORE_KEPT: f32 = 0.4;

impl Grammar {
    /// Makes rules of the best `share` of the profitable strings.
    /// Counting afresh on each pass is the paper's substring statistics correction.
    pub(super) fn reduce(&mut self, scoring: &Scoring, share: f32) {
        let costs = Costs::new(self, scoring);
        let most = (1 << 16) + self.symbols.len() / 16;
        let Repeats { mut positions, mut candidates } =
            find_repeats(&self.symbols, &costs, scoring, most);
        drop(costs);
        candidates.truncate((candidates.len() as f32 * share) as usize + FEWEST_CANDIDATES);

        let mut symbols = std::mem::take(&mut self.symbols);
        let mut claimed = Places::new(symbols.len());
        let mut bodies: Vec<Symbol> = Vec::new();
        let mut free = Vec::new();
        for candidate in candidates {
            let length = candidate.chain.length as usize;
            let instances = &mut positions
                [candidate.instances.start as usize..candidate.instances.end as usize];
            free.clear();
            free.extend(instances.iter().filter(|at| claimed.is_free(**at as usize, length)));
            let stands = |instances: usize| {
                candidate.chain.score(instances as u32, scoring) >= SCORE_KEPT * candidate.score
            };
            if !stands(free.len()) {
                continue;
            }
            // The string may overlap itself, and then the earlier instance wins.
            free.sort_unstable();
            free.retain(|at: &u32| claimed.claim(*at as usize, length));
            if !stands(free.len()) {
                continue;
            }
            let body = &symbols[free[0] as usize..][..length];
            let rule = Self::name_rule(&mut self.expansions, body);
            bodies.extend(body);
            bodies.push(END);
            for at in &free {
                let instance = &mut symbols[*at as usize..][..length];
                instance.fill(HOLE);
                instance[0] = rule;
            }
        }
        drop(positions);

        symbols.retain(|symbol| *symbol != HOLE);
        symbols.reserve_exact(bodies.len());
        symbols.extend(bodies);
        symbols.shrink_to_fit();
        self.set_symbols(symbols);
    }
}

/// One bit for each place in the grammar.
struct Places(Vec<u64>);

impl Places {
    fn new(count: usize) -> Self {
        Self(vec![0; count.div_ceil(64)])
    }

    /// Each word that the places touch, with their bits in it.
    #[inline]
    fn masks(start: usize, length: usize) -> impl Iterator<Item = (usize, u64)> {
        let last = start + length - 1;
        (start / 64..last / 64 + 1).map(move |word| {
            let from = start.saturating_sub(64 * word);
            let above = (64 * word + 63).saturating_sub(last);
            (word, (u64::MAX << from) & (u64::MAX >> above))
        })
    }

    #[inline]
    fn is_free(&self, start: usize, length: usize) -> bool {
        Self::masks(start, length).all(|(word, mask)| self.0[word] & mask == 0)
    }

    /// Takes the places if they are all free.
    fn claim(&mut self, start: usize, length: usize) -> bool {
        let is_free = self.is_free(start, length);
        if is_free {
            Self::masks(start, length).for_each(|(word, mask)| self.0[word] |= mask);
        }
        is_free
    }
}
