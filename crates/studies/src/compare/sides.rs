//! The two sides of a comparison, and what its reader must be told of them.

use ltcb_analysis::pairs::Pairs;
use ltcb_report::Table;
use ltcb_results::{Comparability, Results};
use ltcb_runner::Harness;

/// One codec in one run.
pub struct Side<'a> {
    pub results: &'a Results,
    /// The codec's label there.
    pub codec: &'a str,
    /// That of all its files, if the run has several.
    pub block_size: Option<u64>,
    /// What a verdict calls this side.
    pub name: String,
}

impl<'a> Side<'a> {
    pub(super) fn pairs(sides: &[Self; 2]) -> Pairs<'a> {
        Pairs::new(sides.each_ref().map(|side| (side.results, side.codec)))
    }
}

/// What was left out of some comparisons, and what makes them doubtful.
pub struct Cautions<'a> {
    harness: Harness<'a>,
    /// The warnings that also go under the figures.
    caveats: Vec<String>,
    speeds_by_yardstick: bool,
}

impl<'a> Cautions<'a> {
    pub fn new(harness: Harness<'a>) -> Self {
        Self { harness, caveats: Vec::new(), speeds_by_yardstick: false }
    }

    /// `is_timed` is whether the table has speeds for these sides.
    pub fn add(&mut self, [a, b]: &[Side; 2], pairs: &Pairs, is_timed: bool) {
        let warn =
            |caution: &str| self.harness.warn(&format!("{} against {}: {caution}", a.name, b.name));
        for (count, why) in [
            (pairs.unmatched, "one side lacks or has changed them"),
            (pairs.not_ok, "a side is not ok on them, or was not run"),
        ] {
            if count > 0 {
                warn(&format!("files left out because {why}: {count}"));
            }
        }
        if is_timed && pairs.rows.iter().any(|[a, b]| a.timed_as != b.timed_as) {
            warn("one is timed as a process, the other in memory");
        }

        let has_times = pairs.rows.iter().any(|pair| pair.iter().all(|row| row.is_timed()));
        let caveats = match pairs.comparability_of_speeds() {
            Comparability::No(_) if has_times => {
                vec!["Speeds are left out, since the runs did different work.".into()]
            }
            _ if is_timed => {
                pairs.caveats_of_speeds().iter().map(|found| found.caveat("times")).collect()
            }
            _ => Vec::new(),
        };
        for caveat in caveats {
            if !self.caveats.contains(&caveat) {
                self.harness.warn(&caveat);
                self.caveats.push(caveat);
            }
        }
        self.speeds_by_yardstick |= is_timed && pairs.by_yardstick;
    }

    pub fn note_on(&self, table: Table) -> Table {
        let note = "Speeds are compared as multiples of each side's own `compress`.";
        table.with_notes(self.speeds_by_yardstick.then_some(note)).with_notes(&self.caveats)
    }
}
