//! One pass of Recursive Superstring Reduction: rank the repeats, choose a set that does not
//! overlap, and replace them all (section 3, Figure 1).

use super::costs::Costs;
use super::rules::{END, Grammar, Symbol};
use super::score::Scoring;
use super::suffix_tree::{Repeats, find_repeats};

/// Marks the places that a substitution has emptied.
const REMOVED: Symbol = END - 1;
/// A pass takes this many candidates beyond its share, so that a small input needs few passes. More
/// makes its early passes less cautious. Set by trial.
const MIN_CANDIDATES: usize = 20;
/// A pass ranks this many candidates, and one more for every `SYMBOLS_PER_CANDIDATE` in the
/// grammar. More get further in one pass, and take more memory. Set by trial.
const BASE_CANDIDATES: usize = 1 << 16;
const SYMBOLS_PER_CANDIDATE: usize = 16;
/// A string waits for the next pass if better ones have taken so many of its instances that it has
/// less than this share of its score. More makes fewer poor rules, and less progress in each pass.
/// Set by trial: half or double changes the size by up to 0.2%.
const MIN_SCORE_SHARE: f32 = 0.4;

impl Grammar {
    /// Makes rules of the best `share` of the profitable strings.
    /// Counting afresh on each pass is the paper's substring statistics correction.
    pub(super) fn reduce(&mut self, scoring: &Scoring, share: f32) {
        let costs = Costs::new(self, scoring);
        let most = BASE_CANDIDATES + self.symbols.len() / SYMBOLS_PER_CANDIDATE;
        let Repeats { mut positions, mut candidates } =
            find_repeats(&self.symbols, &costs, scoring, most);
        drop(costs);
        candidates.truncate((candidates.len() as f32 * share) as usize + MIN_CANDIDATES);

        let mut symbols = std::mem::take(&mut self.symbols);
        let mut taken = PlaceSet::new(symbols.len());
        let mut bodies: Vec<Symbol> = Vec::new();
        let mut free = Vec::new();
        for candidate in candidates {
            let length = candidate.chain.length as usize;
            let instances = &mut positions
                [candidate.instances.start as usize..candidate.instances.end as usize];
            // 1. Candidates come best first. Keep the instances that no better one overlaps.
            free.clear();
            free.extend(instances.iter().filter(|at| taken.is_free(**at as usize, length)));
            let is_still_good = |instances: usize| {
                candidate.chain.score(instances as u32, scoring)
                    >= MIN_SCORE_SHARE * candidate.score
            };
            if !is_still_good(free.len()) {
                continue;
            }
            // 2. Take their places. The string may overlap itself, and then the earlier instance
            // wins.
            free.sort_unstable();
            free.retain(|at: &u32| taken.take(*at as usize, length));
            if !is_still_good(free.len()) {
                continue;
            }
            // 3. Make the rule. Nothing moves yet, so the other candidates' positions stay valid.
            let body = &symbols[free[0] as usize..][..length];
            let rule = Self::add_rule_symbol(&mut self.expansions, body);
            bodies.extend(body);
            bodies.push(END);
            for at in &free {
                let instance = &mut symbols[*at as usize..][..length];
                instance.fill(REMOVED);
                instance[0] = rule;
            }
        }
        drop(positions);

        // 4. Close the gaps, and append the new right-hand sides.
        symbols.retain(|symbol| *symbol != REMOVED);
        symbols.reserve_exact(bodies.len());
        symbols.extend(bodies);
        symbols.shrink_to_fit();
        self.set_symbols(symbols);
    }
}

/// One bit for each place in the grammar.
struct PlaceSet(Vec<u64>);

impl PlaceSet {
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
    fn take(&mut self, start: usize, length: usize) -> bool {
        let is_free = self.is_free(start, length);
        if is_free {
            Self::masks(start, length).for_each(|(word, mask)| self.0[word] |= mask);
        }
        is_free
    }
}
