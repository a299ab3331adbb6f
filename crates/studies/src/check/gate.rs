//! A run's sizes against a baseline's.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::str::FromStr;

use ltcb_results::{Baseline, Results, Row};

/// How much larger than its baseline one row may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// This many bytes.
    Bytes(u64),
    /// This percentage of the baseline's size.
    Percent(f64),
}

impl FromStr for Tolerance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let tolerance = match text.strip_suffix('%') {
            Some(number) => (number.trim().parse().ok())
                .filter(|percent: &f64| percent.is_finite() && *percent >= 0.0)
                .map(Self::Percent),
            None => ltcb_codec::parse_size(text).ok().map(Self::Bytes),
        };
        tolerance.ok_or("write a size, such as 16 or 1kB, or a percentage, such as 0.1%")
    }
}

impl Tolerance {
    fn allows(self, before: u64, growth: u64) -> bool {
        match self {
            Self::Bytes(bytes) => growth <= bytes,
            Self::Percent(percent) => 100.0 * growth as f64 <= percent * before as f64,
        }
    }
}

/// What the tolerance applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judge {
    /// Each file by each codec.
    Rows,
    /// Each codec's total on each corpus.
    Total,
}

/// When sizes fail the gate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    /// How much a size may grow, and how much it may shrink before an update is due.
    pub tolerance: Tolerance,
    /// Which sizes those are.
    pub judge: Judge,
    /// Fail while an update is due, so that a gain cannot be lost again unseen.
    pub ratchet: bool,
}

impl Rules {
    /// Whether a row cannot be compared, or a size has grown by more than the tolerance.
    pub(super) fn find_worse(self, findings: &[SizeFinding]) -> bool {
        let has_grown =
            |(old, new): (u64, u64)| !self.tolerance.allows(old, new.saturating_sub(old));
        findings.iter().any(|finding| finding.change < Change::Larger)
            || self.judged_sizes(findings).into_iter().any(has_grown)
    }

    /// Whether a size has shrunk by more than the tolerance.
    pub(super) fn find_gain(self, findings: &[SizeFinding]) -> bool {
        let has_shrunk =
            |(old, new): (u64, u64)| !self.tolerance.allows(old, old.saturating_sub(new));
        self.judged_sizes(findings).into_iter().any(has_shrunk)
    }

    fn judged_sizes(self, findings: &[SizeFinding]) -> Vec<(u64, u64)> {
        match self.judge {
            Judge::Rows => findings.iter().filter_map(SizeFinding::sizes).collect(),
            Judge::Total => totals(findings).into_values().collect(),
        }
    }
}

/// The baseline's and the run's total for each corpus and codec, over the rows that both have.
pub fn totals<'a>(findings: &[SizeFinding<'a>]) -> BTreeMap<(&'a str, &'a str), (u64, u64)> {
    let mut totals = BTreeMap::<_, (u64, u64)>::new();
    for finding in findings {
        let Some((before, now)) = finding.sizes() else { continue };
        let (corpus, _, codec) = finding.key;
        let total = totals.entry((corpus, codec)).or_default();
        *total = (total.0.saturating_add(before), total.1.saturating_add(now));
    }
    totals
}

/// What became of one row. Those that fail the gate come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Its round trip failed, or its job did.
    Failed,
    /// Its file is not the one that the baseline measured.
    InputChanged,
    /// The run has no row for it.
    Missing,
    /// It grew by more than the tolerance.
    Larger,
    /// It grew by no more than the tolerance.
    Tolerated,
    Smaller,
    New,
    Same,
}

impl Change {
    pub fn fails(self) -> bool {
        self <= Self::Larger
    }
}

/// One file by one codec, on either side or both.
pub struct SizeFinding<'a> {
    pub key: (&'a str, &'a str, &'a str),
    pub change: Change,
    /// The baseline's size.
    pub before: Option<u64>,
    pub row: Option<&'a Row>,
}

impl SizeFinding<'_> {
    /// The baseline's size and the run's, if both have one for the same input.
    pub fn sizes(&self) -> Option<(u64, u64)> {
        let sizes = self.before.zip(self.row?.compressed_bytes);
        sizes.filter(|_| self.change != Change::InputChanged)
    }
}

/// A finding for every row of the baseline and every job of the run, the worst first.
pub fn check<'a>(
    baseline: &'a Baseline,
    results: &'a Results,
    tolerance: Tolerance,
) -> Vec<SizeFinding<'a>> {
    let checksums: HashMap<_, _> = results.files.iter().map(|f| (f.key(), &f.sha256)).collect();
    let changed_files: HashSet<_> = (baseline.files.iter())
        .map(|file| ((&*file.corpus, &*file.file), &file.sha256))
        .filter(|(key, old)| checksums.get(key).is_some_and(|new| !new.eq_ignore_ascii_case(old)))
        .map(|(key, _)| key)
        .collect();
    let rows: HashMap<_, _> = results.rows.iter().map(|row| (row.key(), row)).collect();
    let mut sizes: HashMap<_, _> = (baseline.sizes.iter())
        .map(|size| ((&*size.corpus, &*size.file, &*size.codec), Some(size.bytes)))
        .collect();
    for (corpus, file) in results.files.iter().map(|file| file.key()) {
        for info in &results.codecs {
            sizes.entry((corpus, file, &info.codec)).or_default();
        }
    }

    let finding = |(key, before): ((&'a str, &'a str, &'a str), Option<u64>)| {
        let row = rows.get(&key).copied();
        let change = match (before, row.map(|row| row.compressed_bytes)) {
            (_, None) => Change::Missing,
            (_, Some(None)) => Change::Failed,
            _ if changed_files.contains(&(key.0, key.1)) => Change::InputChanged,
            (None, _) => Change::New,
            (Some(before), Some(Some(now))) => match now.checked_sub(before) {
                None => Change::Smaller,
                Some(0) => Change::Same,
                Some(growth) if tolerance.allows(before, growth) => Change::Tolerated,
                Some(_) => Change::Larger,
            },
        };
        SizeFinding { key, change, before, row }
    };
    let mut findings: Vec<_> = sizes.into_iter().map(finding).collect();
    findings.sort_by_key(|finding| (finding.change, finding.key.2, finding.key));
    findings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::{fail, sizes};

    fn changes(before: &Results, now: &Results, tolerance: Tolerance) -> Vec<(String, Change)> {
        let mut baseline = Baseline::default();
        baseline.accept(before);
        let findings = check(&baseline, now, tolerance).into_iter();
        findings.map(|found| (format!("{} {}", found.key.1, found.key.2), found.change)).collect()
    }

    #[test]
    fn every_kind_of_change_is_found_and_the_worst_come_first() {
        let file = |name, compressed| (name, 5000, compressed);
        let before = sizes(&["c:1", "c:2", "c:3", "c:4"].map(|name| file(name, [1000, 1000])));
        let mut now = sizes(&[
            file("c:1", [1000, 999]),
            file("c:2", [1001, 1002]),
            file("c:3", [1000, 1000]),
            file("c:4", [1, 1000]),
            file("c:5", [1000, 1000]),
        ]);
        fail(&mut now, "3", "b");
        now.rows.retain(|row| row.key() != ("c", "3", "a"));
        now.files[3].sha256 = "another".into();

        let expected = [
            ("3 b", Change::Failed),
            ("4 a", Change::InputChanged),
            ("4 b", Change::InputChanged),
            ("3 a", Change::Missing),
            ("2 b", Change::Larger),
            ("2 a", Change::Tolerated),
            ("1 b", Change::Smaller),
            ("5 a", Change::New),
            ("5 b", Change::New),
            ("1 a", Change::Same),
        ];
        let found = changes(&before, &now, Tolerance::Bytes(1));
        assert_eq!(found, expected.map(|(row, change)| (row.to_owned(), change)));
        assert_eq!(found.iter().position(|(_, change)| !change.fails()), Some(5));
    }

    #[test]
    fn a_percentage_is_of_the_baselines_size_and_includes_its_end() {
        let before = sizes(&[("c:1", 5000, [1000, 1000])]);
        let now = sizes(&[("c:1", 5000, [1010, 1011])]);
        let found = changes(&before, &now, Tolerance::Percent(1.0));
        assert_eq!(found, [("1 b".into(), Change::Larger), ("1 a".into(), Change::Tolerated)]);
    }

    #[test]
    fn a_file_that_the_run_dropped_is_missing() {
        let before = sizes(&[("c:1", 9, [1, 1]), ("c:2", 9, [1, 1])]);
        let found = changes(&before, &sizes(&[("c:1", 9, [1, 1])]), Tolerance::Bytes(0));
        assert_eq!(found[..2], [("2 a".into(), Change::Missing), ("2 b".into(), Change::Missing)]);
    }
}
