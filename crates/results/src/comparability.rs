//! The one rule for which figures can be set side by side.

use std::collections::BTreeSet;
use std::fmt;

use ltcb_codec::format_size;
use serde_json::Value;

use crate::settings::Entries;
use crate::{Row, Settings, Statistic, Status};

/// Which figures are to be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Compressed sizes.
    Sizes,
    /// Seconds, or bytes per second.
    Times,
    /// Times as multiples of the yardstick's, which removes much of the difference between machines.
    RelativeTimes,
}

/// Whether figures can be compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparability {
    /// They were measured alike.
    Yes,
    /// They can, if the reader is told of this.
    WithCaveat(Mismatch),
    /// A difference between them would say nothing about the codecs.
    No(Mismatch),
}

impl Comparability {
    /// What differs, whether or not it rules the comparison out.
    pub fn mismatch(self) -> Option<Mismatch> {
        match self {
            Self::Yes => None,
            Self::WithCaveat(mismatch) | Self::No(mismatch) => Some(mismatch),
        }
    }
}

/// How two sets of figures differ. Its text completes the phrase "they come from".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// The two block sizes, in bytes or as `none`.
    BlockSize([String; 2]),
    /// Any other setting that changes the work, by its name in [`Settings`], with both of its values.
    Setting(String, [String; 2]),
    /// The machines, not all of which have the same processor.
    Processors(Vec<String>),
    /// The machines, which all have the same processor.
    Machines(Vec<String>),
    /// Only one of the runs timed several jobs at once.
    Overlap,
    /// The ways of sampling, not all the same. None is that of format version 1.
    Sampling(Vec<Option<Statistic>>),
}

impl Mismatch {
    /// A sentence to show beside some `figures`, such as "times".
    pub fn caveat(&self, figures: &str) -> String {
        format!("The {figures} come from {self}.")
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BlockSize([a, b]) => write!(f, "different block sizes: {a} and {b}"),
            Self::Setting(name, [a, b]) => write!(f, "different values of `{name}`: {a} and {b}"),
            Self::Processors(machines) => {
                write!(f, "different machines, with different processors: {}", machines.join("; "))
            }
            Self::Overlap => f.write_str("two runs, of which only one timed several jobs at once"),
            Self::Machines(machines) => write!(f, "different machines: {}", machines.join("; ")),
            Self::Sampling(ways) => {
                let names = ways.iter().map(|way| match way {
                    Some(Statistic::Steady) => "steady passes",
                    Some(Statistic::Best) => "best passes",
                    Some(Statistic::Median) => "medians taken in rounds",
                    None => "medians of results version 1",
                });
                write!(f, "different ways of timing: {}", Vec::from_iter(names).join(" and "))
            }
        }
    }
}

/// What some figures were measured under.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditions {
    /// The settings that change the work, where they are not at their defaults.
    settings: Entries,
    /// The processor and the name of each machine that timed a row.
    machines: BTreeSet<(String, String)>,
    overlapped: bool,
    /// The setting, which is 1 if it is not given.
    threads: usize,
    /// The statistic of each time.
    sampling: BTreeSet<Option<Statistic>>,
}

impl Conditions {
    /// The conditions of `rows`, measured with `settings`. A run that has not begun has no rows.
    pub fn new<'a>(settings: &Settings, rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let timed = Vec::from_iter(rows.into_iter().filter(|row| row.is_timed()));
        let machines = BTreeSet::from_iter(timed.iter().map(|row| (&row.cpu, &row.node)));
        Self {
            sampling: timed.iter().flat_map(|row| row.timings()).map(|t| t.statistic).collect(),
            overlapped: settings.overlapped,
            threads: settings.threads.unwrap_or(1),
            settings: settings.affecting_sizes().changed_entries(),
            machines: machines.into_iter().map(|(cpu, node)| (cpu.clone(), node.clone())).collect(),
        }
    }

    /// Whether figures measured under these conditions can be compared with those under `other`.
    ///
    /// | What differs | Sizes | Times | Relative times |
    /// |---|---|---|---|
    /// | A setting that changes the work, such as the block size | no | no | no |
    /// | The threads that the work is spread over | yes | no | no |
    /// | The processor | yes | no | with a caveat |
    /// | The statistic, only the machine, or whether timed jobs overlap | yes | with a caveat | with a caveat |
    ///
    /// It names the gravest difference. [`caveats`](Self::caveats) names them all.
    pub fn compare(&self, other: &Self, quantity: Quantity) -> Comparability {
        if let Some(mismatch) = self.different_setting(other) {
            return Comparability::No(mismatch);
        }
        if quantity != Quantity::Sizes && self.threads != other.threads {
            let values = [self, other].map(|side| side.threads.to_string());
            return Comparability::No(Mismatch::Setting("threads".into(), values));
        }
        match (quantity, self.caveats(other).into_iter().next()) {
            (Quantity::Sizes, _) | (_, None) => Comparability::Yes,
            (Quantity::Times, Some(mismatch @ Mismatch::Processors(_))) => {
                Comparability::No(mismatch)
            }
            (_, Some(mismatch)) => Comparability::WithCaveat(mismatch),
        }
    }

    /// Every difference that a reader of the times must be told of, the gravest first.
    pub fn caveats(&self, other: &Self) -> Vec<Mismatch> {
        let machines = Vec::from_iter(self.machines.union(&other.machines));
        let names = || machines.iter().map(|(cpu, node)| format!("{node} ({cpu})")).collect();
        let processors = BTreeSet::from_iter(machines.iter().map(|(cpu, _)| cpu));
        let sampling = Vec::from_iter(self.sampling.union(&other.sampling).copied());
        let differences = [
            (processors.len() > 1).then(|| Mismatch::Processors(names())),
            (sampling.len() > 1).then_some(Mismatch::Sampling(sampling)),
            (processors.len() == 1 && machines.len() > 1).then(|| Mismatch::Machines(names())),
            (self.overlapped != other.overlapped).then_some(Mismatch::Overlap),
        ];
        differences.into_iter().flatten().collect()
    }

    fn different_setting(&self, other: &Self) -> Option<Mismatch> {
        let mut names = self.settings.keys().chain(other.settings.keys());
        let name = names.find(|name| self.settings.get(*name) != other.settings.get(*name))?;
        let values = [self, other].map(|side| match side.settings.get(name) {
            Some(value) if name == "block_size" => block_sizes(value),
            Some(Value::String(text)) => text.clone(),
            Some(value) => value.to_string(),
            None if Settings::is_switch(name) || name == "unpack" => "false".into(),
            None => "none".into(),
        });
        Some(match name.as_str() {
            "block_size" => Mismatch::BlockSize(values),
            _ => Mismatch::Setting(name.clone(), values),
        })
    }
}

/// Such as `4K` or `(1K, 4K)`.
fn block_sizes(value: &Value) -> String {
    match value.as_array() {
        Some(all) => format!("({})", Vec::from_iter(all.iter().map(block_sizes)).join(", ")),
        None => value.as_u64().map_or_else(|| value.to_string(), format_size),
    }
}

impl Settings {
    /// Whether a row measured with `earlier` can stand in a run with these settings.
    ///
    /// This is stricter than [`Conditions::compare`]: a limit can change a row's status, and the
    /// results state one set of settings for all their rows.
    pub fn can_reuse_rows_of(&self, earlier: &Self) -> bool {
        let (ours, mut theirs) = (self.resolved(), earlier.resolved());
        // Only format version 1 stores a timed run with no effort, since that could not be chosen.
        if !earlier.has_effort() && earlier.statistic.is_some() {
            (theirs.min_time_seconds, theirs.runs) = (ours.min_time_seconds, ours.runs);
        }
        ours == theirs
    }

    /// Like [`can_reuse_rows_of`](Self::can_reuse_rows_of), but a limit may have been raised or
    /// removed. That changes no row but those that [`may_now_pass`](Self::may_now_pass).
    pub fn can_resume(&self, earlier: &Self) -> bool {
        fn is_no_lower<T: PartialOrd>(now: Option<T>, earlier: Option<T>) -> bool {
            now.is_none() || earlier.is_some() && now >= earlier
        }
        let Self { timeout_seconds, memory_limit, .. } = *self;
        is_no_lower(timeout_seconds, earlier.timeout_seconds)
            && is_no_lower(memory_limit, earlier.memory_limit)
            && self.can_reuse_rows_of(&Self { timeout_seconds, memory_limit, ..earlier.clone() })
    }

    /// Whether `row` went over a limit of `earlier` that these settings have changed.
    pub fn may_now_pass(&self, row: &Row, earlier: &Self) -> bool {
        match row.status {
            Status::Timeout => self.timeout_seconds != earlier.timeout_seconds,
            Status::OutOfMemory => self.memory_limit != earlier.memory_limit,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FileInfo, Timing};

    const QUANTITIES: [Quantity; 3] = [Quantity::Sizes, Quantity::Times, Quantity::RelativeTimes];

    fn timed_on(node: &str, cpu: &str) -> Row {
        let mut row = Row::ok(&FileInfo::new("corpus", "file", 10, "00"), "codec", 5);
        row.figures[0].time = Some(Timing::new(Statistic::Best, vec![1.0], Vec::new()));
        (row.node, row.cpu) = (node.into(), cpu.into());
        row
    }

    fn answers(first: &Conditions, second: &Conditions) -> [&'static str; 3] {
        QUANTITIES.map(|quantity| match first.compare(second, quantity) {
            Comparability::Yes => "yes",
            Comparability::WithCaveat(_) => "caveat",
            Comparability::No(_) => "no",
        })
    }

    #[test]
    fn a_block_size_rules_out_every_comparison_and_a_limit_none() {
        let whole = Conditions::new(&Settings::default(), []);
        let blocks = Conditions::new(&Settings { block_size: vec![64], ..Settings::default() }, []);
        assert_eq!(answers(&whole, &blocks), ["no"; 3]);
        let mismatch = blocks.compare(&whole, Quantity::Sizes).mismatch().unwrap();
        assert_eq!(mismatch.to_string(), "different block sizes: 64 and none");

        let mut limits = Settings { size_only: true, ..Settings::default() };
        (limits.timeout_seconds, limits.memory_limit) = (Some(1.0), Some(1 << 30));
        assert_eq!(answers(&whole, &Conditions::new(&limits, [])), ["yes"; 3]);
        let overlapped = Settings { overlapped: true, ..Settings::default() };
        assert_eq!(answers(&whole, &Conditions::new(&overlapped, [])), ["yes", "caveat", "caveat"]);
        assert!(!limits.can_reuse_rows_of(&Settings::default()));
    }

    #[test]
    fn threads_rule_out_times_but_not_sizes() {
        let on = |threads| Conditions::new(&Settings { threads, ..Settings::default() }, []);
        assert_eq!(answers(&on(None), &on(Some(2))), ["yes", "no", "no"]);
        assert_eq!(answers(&on(None), &on(Some(1))), ["yes"; 3]);
    }

    #[test]
    fn another_statistic_is_named_even_beside_another_machine() {
        let on = |row: &Row| Conditions::new(&Settings::default(), [row]);
        let (best, mut old) = (timed_on("a", "EPYC"), timed_on("a", "EPYC"));
        old.figures[0].time.as_mut().unwrap().statistic = None;
        assert_eq!(answers(&on(&best), &on(&old)), ["yes", "caveat", "caveat"]);
        old.node = "b".into();
        let caveats = on(&best).caveats(&on(&old));
        assert!(matches!(caveats[..], [Mismatch::Sampling(_), Mismatch::Machines(_)]));
    }

    #[test]
    fn machines_matter_only_to_rows_with_times() {
        let on = |row: Row| Conditions::new(&Settings::default(), [&row]);
        let here = on(timed_on("a", "EPYC"));
        assert_eq!(answers(&here, &here), ["yes"; 3]);
        assert_eq!(answers(&here, &on(timed_on("b", "EPYC"))), ["yes", "caveat", "caveat"]);
        assert_eq!(answers(&here, &on(timed_on("b", "Xeon"))), ["yes", "no", "caveat"]);

        let mut untimed = timed_on("b", "Xeon");
        untimed.figures[0].time = None;
        assert_eq!(answers(&here, &on(untimed)), ["yes"; 3]);
    }
}
