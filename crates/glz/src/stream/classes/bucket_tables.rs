//! The tables that choose a bucket, given the lead class and the symbol's situation.
//!
//! The decoder knows how many symbols each bucket holds, and about how often each is used. That
//! gives every bucket a *mass*. A table learns only by what factor the uses differ from the masses,
//! which takes far fewer counts than to learn the probabilities themselves.

use bytemuck::Zeroable;

use super::buckets::{BUCKETS, Buckets, MAX_COUNTED, RING_BUCKETS};
use crate::entropy::table::{Counts, Pace, Table, Weights, each_choice, fade, sum};
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Job, Kernel, dispatch};

/// This bucket is always empty. To choose it is to begin a definition.
pub const NEW_SYMBOL: usize = RING_BUCKETS;
pub const MAX_RANK: u8 = (BUCKETS - 1 - NEW_SYMBOL) as u8;

// The format fixes these numbers.
/// About how many choices a table remembers, and how many those of one situation together do.
const MEMORY: f32 = 120.0;
const SHARED_MEMORY: f32 = 2000.0;
/// The shares of each bucket of the ring and of a new symbol, where the dictionary's add up to 1.
const RING_SHARE: f32 = 1.0 / 64.0;
const NEW_SHARE: f32 = 1.0 / 4.0;
/// New symbols have this much more mass, which matters while the dictionary is small.
const NEW_MASS: f32 = 32.0;
/// Even an empty bucket has this mass, since it may fill before the table is rebuilt.
const MIN_MASS: f32 = 0.5;
/// How many uses of its own a bucket needs to weigh as much as those in all lead classes: in the
/// dictionary, and elsewhere.
const DICTIONARY_PRIOR_USES: f32 = 6.0;
const OTHER_PRIOR_USES: f32 = 2.0;

/// About how many uses are left to a symbol in each bucket of the dictionary.
const USES_LEFT: Weights = {
    let (mut uses, mut bucket) = ([0.0; BUCKETS], BUCKETS - 1);
    while bucket > NEW_SYMBOL {
        let rank = (BUCKETS - bucket) as u8;
        uses[bucket] = match rank {
            ..=MAX_COUNTED => rank as f32,
            _ if rank == MAX_COUNTED + 1 => 8.0,
            _ => uses[bucket + 1] * 1.75,
        };
        bucket -= 1;
    }
    uses
};

/// Where a symbol stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Situation {
    InMainSequence,
    LaterInRule,
    FirstInRule,
}

const SITUATIONS: usize = 3;

/// The uses of each bucket, and those that its share promised.
#[derive(Clone, Copy, Zeroable)]
struct Evidence {
    observed: Counts,
    expected: Weights,
}

impl Evidence {
    #[inline(always)]
    fn add(&mut self, recent: &Weights, uses: f32, shares: &Weights, memory: f32) {
        let kept = self.observed.add(recent, uses, memory);
        self.expected =
            each_choice(|bucket| fade(self.expected[bucket], kept) + uses * shares[bucket]);
    }
}

#[derive(Zeroable)]
#[repr(C)]
pub struct BucketTables {
    tables: [[Table; LEAD_CLASSES]; SITUATIONS],
    evidence: [[Evidence; LEAD_CLASSES]; SITUATIONS],
    /// Of all lead classes together.
    shared: [Evidence; SITUATIONS],
}

impl BucketTables {
    /// The table for the next choice among `buckets`, which are those of `lead_class`.
    #[inline(always)]
    pub fn table(
        &mut self,
        situation: Situation,
        (lead_class, buckets): (usize, &Buckets),
        pace: &Pace,
    ) -> &mut Table {
        let (situation, lead_class) = (situation as usize, lead_class % LEAD_CLASSES);
        if self.tables[situation][lead_class].is_due() {
            self.rebuild(situation, lead_class, buckets, pace);
        }
        &mut self.tables[situation][lead_class]
    }

    #[cold]
    #[inline(never)]
    fn rebuild(&mut self, situation: usize, lead_class: usize, buckets: &Buckets, pace: &Pace) {
        dispatch(Rebuild {
            table: &mut self.tables[situation][lead_class],
            own: &mut self.evidence[situation][lead_class],
            shared: &mut self.shared[situation],
            buckets,
            pace,
        });
    }
}

struct Rebuild<'a> {
    table: &'a mut Table,
    own: &'a mut Evidence,
    shared: &'a mut Evidence,
    buckets: &'a Buckets,
    pace: &'a Pace,
}

impl Job for Rebuild<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernel: impl Kernel) {
        let Self { table, own, shared, buckets, pace } = self;
        // 1. Each bucket's share of the dictionary's mass.
        let masses = each_choice(|bucket| {
            buckets.places(bucket).1.cast_signed() as f32 * USES_LEFT[bucket] + MIN_MASS
        });
        let unit = 1.0 / sum(&masses);
        let shares = each_choice(|bucket| match bucket {
            ..NEW_SYMBOL => RING_SHARE,
            NEW_SYMBOL => NEW_SHARE + NEW_MASS * unit,
            _ => masses[bucket] * unit,
        });
        // 2. Compare the uses since the last time with those shares.
        let (recent, uses) = table.take_recent();
        own.add(&recent, uses, &shares, MEMORY);
        shared.add(&recent, uses, &shares, SHARED_MEMORY);
        // 3. A bucket's factor is its observed over its expected uses, drawn toward the shared one.
        let weights = each_choice(|bucket| {
            let prior = if bucket > NEW_SYMBOL { DICTIONARY_PRIOR_USES } else { OTHER_PRIOR_USES };
            let inverse = (shared.expected[bucket] + 1.0) / (shared.observed.each[bucket] + 1.0);
            shares[bucket] * (own.observed.each[bucket] + prior)
                / (own.expected[bucket] + prior * inverse)
        });
        table.build(kernel, &weights, pace.uses(&own.observed));
    }
}
