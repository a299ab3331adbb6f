//! A table for each of several contexts, which learns from its own counts and from those of all.

use bytemuck::Zeroable;

use crate::entropy::table::{Counts, Pace, Table, each_choice, sum};
use crate::kernel::{Job, Kernel, TABLE_CHOICES, dispatch};

// The format fixes these numbers.
/// About how many choices a context remembers, and how many all contexts together do. More give
/// steadier probabilities, and follow changes in the text more slowly.
const MEMORY: f32 = 300.0;
const SHARED_MEMORY: f32 = 1500.0;
/// How many counts of its own a context needs to weigh as much as those of all contexts.
const PRIOR_COUNTS: f32 = 8.0;
/// The shared count that a choice starts with, if it is not expected to be common.
const RARE_COUNT: f32 = 1.0 / 32.0;

/// The first `COMMON` choices are expected to be the common ones. Only the first `LEARNING` contexts
/// learn. In any other the choice is certain: it is the context modulo 32.
#[derive(Zeroable)]
#[repr(C)]
pub struct Tables<const CONTEXTS: usize, const COMMON: usize, const LEARNING: usize = CONTEXTS> {
    tables: [Table; CONTEXTS],
    counts: [Counts; LEARNING],
    /// The counts of all contexts together, which stand in where a context has few of its own.
    shared: Counts,
}

impl<const CONTEXTS: usize, const COMMON: usize, const LEARNING: usize>
    Tables<CONTEXTS, COMMON, LEARNING>
{
    /// The table for the next choice in `context`.
    #[inline(always)]
    pub fn table(&mut self, context: usize, pace: &Pace) -> &mut Table {
        let context = context % CONTEXTS;
        if self.tables[context].is_due() {
            self.rebuild(context, pace);
        }
        &mut self.tables[context]
    }

    #[cold]
    #[inline(never)]
    fn rebuild(&mut self, context: usize, pace: &Pace) {
        let (table, shared) = (&mut self.tables[context], &mut self.shared);
        match self.counts.get_mut(context) {
            Some(counts) => dispatch(Rebuild { table, counts, shared, common: COMMON, pace }),
            None => table.build_certain(context % TABLE_CHOICES),
        }
    }
}

struct Rebuild<'a> {
    table: &'a mut Table,
    counts: &'a mut Counts,
    shared: &'a mut Counts,
    common: usize,
    pace: &'a Pace,
}

impl Job for Rebuild<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernel: impl Kernel) {
        let Self { table, counts, shared, common, pace } = self;
        let (recent, uses) = table.take_recent();
        counts.add(&recent, uses, MEMORY);
        shared.add(&recent, uses, SHARED_MEMORY);
        let first_count =
            |choice: usize| if (choice as u32) < common as u32 { 1.0 } else { RARE_COUNT };
        let prior = each_choice(|choice| shared.each[choice] + first_count(choice));
        let unit = PRIOR_COUNTS / sum(&prior);
        let weights = each_choice(|choice| counts.each[choice] + prior[choice] * unit);
        table.build(kernel, &weights, pace.uses(counts));
    }
}
