//! A run's instructions against those that the baseline holds.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ltcb_results::{Baseline, Direction, Results};

use super::gate::Judge;

/// Counts repeat to a thousandth, but the C library's own code is in them.
pub const TOLERATED_SHARE: f64 = 0.02;
/// Where a buffer happens to lie can change the count of a copy by 64.
const TOLERATED_INSTRUCTIONS: u64 = 128;

/// One codec in one direction, on a file or, if totals are judged, on a corpus.
pub struct CountFinding<'a> {
    pub codec: &'a str,
    pub corpus: &'a str,
    pub file: Option<&'a str>,
    pub direction: Direction,
    /// The baseline's count and the run's.
    pub counts: (u64, u64),
}

impl CountFinding<'_> {
    /// As a fraction of the baseline's count.
    pub fn growth(&self) -> f64 {
        self.counts.1 as f64 / self.counts.0.max(1) as f64 - 1.0
    }

    pub fn has_changed(&self) -> bool {
        self.growth().abs() > TOLERATED_SHARE
            && self.counts.0.abs_diff(self.counts.1) > TOLERATED_INSTRUCTIONS
    }

    pub fn fails(&self) -> bool {
        self.has_changed() && self.growth() > 0.0
    }
}

#[derive(Default)]
pub struct CountFindings<'a> {
    /// The largest growth first.
    pub judged: Vec<CountFinding<'a>>,
    /// Each codec that is not judged, with what the baseline's counts and the run's hold for.
    pub incomparable: BTreeSet<(&'a str, [&'a str; 2])>,
}

pub fn check<'a>(baseline: &'a Baseline, results: &'a Results, judge: Judge) -> CountFindings<'a> {
    let rows: HashMap<_, _> = results.rows.iter().map(|row| (row.key(), row)).collect();
    let (mut found, mut totals) = (CountFindings::default(), BTreeMap::<_, [(u64, u64); 2]>::new());
    for entry in &baseline.sizes {
        let Some(row) = rows.get(&(&*entry.corpus, &*entry.file, &*entry.codec)) else { continue };
        let Some((before, now)) = entry.instructions.zip(row.instructions()) else { continue };
        let conditions = [&entry.counted_with, &row.counted_with];
        if conditions[0] != conditions[1] {
            let conditions = conditions.map(|text| text.as_deref().unwrap_or("unknown"));
            found.incomparable.insert((&entry.codec, conditions));
            continue;
        }
        let file = (judge == Judge::Rows).then_some(&*entry.file);
        let total = totals.entry((&*entry.codec, &*entry.corpus, file)).or_default();
        for way in Direction::BOTH {
            total[way] =
                (total[way].0.saturating_add(before[way]), total[way].1.saturating_add(now[way]));
        }
    }
    for ((codec, corpus, file), total) in totals {
        let finding =
            |direction| CountFinding { codec, corpus, file, direction, counts: total[direction] };
        found.judged.extend(Direction::BOTH.map(finding));
    }
    found.judged.sort_by(|a, b| b.growth().total_cmp(&a.growth()));
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::sizes;

    /// Every count is 10_000, but for compressing the first file with `a`.
    fn counted(first: u64, counted_with: &str) -> Results {
        let mut results = sizes(&["c:1", "c:2"].map(|name| (name, 100, [9, 9])));
        for row in &mut results.rows {
            row.figures.iter_mut().for_each(|figures| figures.instructions = Some(10_000));
            row.counted_with = Some(counted_with.into());
        }
        results.rows[0].figures[0].instructions = Some(first);
        results
    }

    #[test]
    fn over_two_percent_more_fails_unless_the_compiler_is_another() {
        let mut baseline = Baseline::default();
        baseline.accept(&counted(10_000, "gcc"));
        let failures = |first, counted_with, judge| {
            let results = counted(first, counted_with);
            let found = check(&baseline, &results, judge);
            (found.judged.iter().filter(|one| one.fails()).count(), found.incomparable.len())
        };
        assert_eq!(failures(10_190, "gcc", Judge::Rows), (0, 0));
        assert_eq!(failures(10_210, "gcc", Judge::Rows), (1, 0));
        assert_eq!(failures(10_210, "gcc", Judge::Total), (0, 0));
        assert_eq!(failures(10_410, "gcc", Judge::Total), (1, 0));
        assert_eq!(failures(90_000, "clang", Judge::Rows), (0, 2));

        let direction = Direction::Compress;
        let tiny =
            CountFinding { codec: "a", corpus: "c", file: None, direction, counts: (900, 964) };
        assert!(!tiny.fails());
    }
}
