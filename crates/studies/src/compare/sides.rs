//! The two sides of a comparison, and what its reader must be told of them.

use ltcb_analysis::compare::Pairs;
use ltcb_report::Table;
use ltcb_results::{Comparability, Results};

/// One codec in one run.
#[derive(Clone, Debug)]
pub struct Side<'a> {
    /// The run.
    pub results: &'a Results,
    /// The codec's label there.
    pub codec: &'a str,
    /// What a verdict calls this side.
    pub name: String,
}

impl<'a> Side<'a> {
    pub(super) fn pairs(sides: &[Self; 2]) -> Pairs<'a> {
        Pairs::new(sides.each_ref().map(|side| (side.results, side.codec)), None)
    }
}

/// Differences between pairs of sides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PairedTables {
    /// There are none if no pair has a file to compare.
    pub tables: Vec<Table>,
    /// What was left out, and what makes a comparison doubtful.
    pub warnings: Vec<String>,
}

/// What was left out of some comparisons, and what makes them doubtful.
#[derive(Default)]
pub struct Cautions {
    pub warnings: Vec<String>,
    /// Those warnings that also go under the figures.
    caveats: Vec<String>,
    speeds_by_yardstick: bool,
}

impl Cautions {
    /// `is_timed` is whether the table has speeds for these sides.
    pub fn add(&mut self, [a, b]: &[Side; 2], pairs: &Pairs, is_timed: bool) {
        let (unmatched, not_ok) = (pairs.unmatched, pairs.not_ok);
        let cautions = [
            (
                unmatched > 0,
                format!("files left out because one side lacks or has changed them: {unmatched}"),
            ),
            (
                not_ok > 0,
                format!(
                    "files left out because a side is not ok on them, or was not run: {not_ok}"
                ),
            ),
            (
                is_timed && pairs.rows.iter().any(|[a, b]| a.timed_as != b.timed_as),
                "one is timed as a process, the other in memory".into(),
            ),
        ];
        for (_, caution) in cautions.into_iter().filter(|(applies, _)| *applies) {
            self.warnings.push(format!("{} against {}: {caution}", a.name, b.name));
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
                self.warnings.push(caveat.clone());
                self.caveats.push(caveat);
            }
        }
        self.speeds_by_yardstick |= is_timed && pairs.by_yardstick;
    }

    pub fn note_on(&self, table: &mut Table) {
        if self.speeds_by_yardstick {
            table.note("Speeds are compared as multiples of each side's own `compress`.");
        }
        self.caveats.iter().for_each(|caveat| table.note(caveat));
    }
}
