//! The choices that can change a row.
//!
//! Suites, baselines, `--resume` and the cluster's batches all reach a setting through serde, by
//! its field's name. So a new field needs no code in any of them.

use ltcb_codec::{did_you_mean, parse_size};
use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::statistic::Statistic;

/// Settings by their names.
pub(crate) type Entries = Map<String, Value>;

const MIN_BLOCK: u64 = 64;
/// A limit under this is a number of megabytes that lacks its unit.
const MIN_MEMORY_LIMIT: u64 = 1 << 20;
/// More effort than these would only be a typing mistake.
const MAX_SECONDS: f64 = 86_400.0;
const MAX_RUNS: u32 = 1_000_000;
const MAX_THREADS: usize = 1024;

/// The choices that can change a row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Prove the round trip, but take no times.
    pub size_only: bool,
    /// Compress in independent blocks of this many bytes. With several sizes, every corpus is
    /// measured at each.
    #[serde(deserialize_with = "sizes", serialize_with = "one_or_list")]
    pub block_size: Vec<u64>,
    /// The longest that one compression or one decompression may take.
    pub timeout_seconds: Option<f64>,
    /// The most resident memory that a job may use, in bytes.
    #[serde(deserialize_with = "size")]
    pub memory_limit: Option<u64>,
    /// Timed jobs ran at the same time, so they may have slowed each other.
    pub overlapped: bool,
    /// Make `raw=on` the default of every codec that has that key.
    pub raw: bool,
    /// Which pass gives a time. The default is the steady one.
    pub statistic: Option<Statistic>,
    /// The least time to spend on timing each codec on each corpus, both directions together. The
    /// default is [`Settings::DEFAULT_TIME_SECONDS`], or half of that for `steady`, which spends the
    /// rest where it is needed. It is none if `runs` is given.
    pub min_time_seconds: Option<f64>,
    /// The fewest timed passes of each job in each direction. The default depends on their length.
    pub runs: Option<u32>,
    /// Spread the blocks or files of each timed pass over this many threads. The default is one.
    pub threads: Option<usize>,
    /// Also count each job's instructions, under Valgrind.
    pub count: bool,
    /// Cut each file into messages. A block size then gives the most that one message holds.
    pub split: Option<Split>,
    /// Measure what the user's compressed files decompress to. The default is not to.
    pub unpack: Option<bool>,
}

/// Where a file is cut into messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Split {
    /// After a line feed.
    Lines,
}

/// A value that a setting cannot have. It says which values it can.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidSetting(pub(crate) String);

impl Settings {
    /// What is spent by default on timing each codec on each corpus.
    pub const DEFAULT_TIME_SECONDS: f64 = 4.0;

    /// These settings as results state them: a timed run has its statistic and its minimum time
    /// written out, and a run of sizes has nothing about sampling.
    #[must_use]
    pub fn resolved(&self) -> Self {
        let (unpack, mut block_size) = (self.unpack.filter(|on| *on), self.block_size.clone());
        block_size.sort_unstable();
        block_size.dedup();
        let plain = Self { unpack, block_size, ..self.clone() };
        if self.size_only {
            let (statistic, min_time_seconds, runs, threads) = Default::default();
            return Self { statistic, min_time_seconds, runs, threads, ..plain };
        }
        let statistic = self.statistic.unwrap_or_default();
        let usual_time = match (self.runs, statistic) {
            (Some(_), _) => 0.0,
            (None, Statistic::Steady) => Self::DEFAULT_TIME_SECONDS / 2.0,
            (None, _) => Self::DEFAULT_TIME_SECONDS,
        };
        Self {
            statistic: Some(statistic),
            min_time_seconds: Some(self.min_time_seconds.unwrap_or(usual_time)),
            threads: self.threads.filter(|threads| *threads > 1),
            ..plain
        }
    }

    /// Whether files are cut into blocks or lines.
    pub fn cuts_files(&self) -> bool {
        self.split.is_some() || !self.block_size.is_empty()
    }

    /// Whether the user has set the effort of timing in either way.
    pub fn has_effort(&self) -> bool {
        self.min_time_seconds.is_some() || self.runs.is_some()
    }

    /// Fills in what version 1 of a stored format left unsaid: its times are medians.
    pub fn read_as_version_1(&mut self) {
        if !self.size_only {
            self.statistic.get_or_insert(Statistic::Median);
        }
    }

    pub(crate) fn validate(&self) -> Result<(), InvalidSetting> {
        let is_limit = |seconds: f64| seconds.is_finite() && seconds > 0.0;
        let rule = if self.min_time_seconds.is_some_and(|s| !(0.0..=MAX_SECONDS).contains(&s)) {
            format!("a minimum time is from 0 to {MAX_SECONDS} seconds")
        } else if self.runs.is_some_and(|runs| !(1..=MAX_RUNS).contains(&runs)) {
            format!("the number of runs is from 1 to {MAX_RUNS}")
        } else if self.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
            format!("the number of threads is from 1 to {MAX_THREADS}")
        } else if self.block_size.iter().any(|size| *size < MIN_BLOCK) {
            format!("a block is at least {MIN_BLOCK} bytes")
        } else if !self.timeout_seconds.is_none_or(is_limit) {
            "a timeout is a number of seconds above zero".into()
        } else if let Some(bytes @ ..MIN_MEMORY_LIMIT) = self.memory_limit {
            format!("no process fits in a memory limit of {bytes} bytes: add M or G")
        } else {
            return Ok(());
        };
        Err(InvalidSetting(rule))
    }

    /// The settings that can change a compressed size, with the others at their defaults.
    /// A new setting is assumed to affect sizes unless it is reset here.
    pub(crate) fn affecting_sizes(&self) -> Self {
        let (timeout_seconds, memory_limit, overlapped, count) = Default::default();
        let sized = Self { size_only: true, ..self.clone() }.resolved();
        Self { size_only: false, timeout_seconds, memory_limit, overlapped, count, ..sized }
    }

    /// The settings that say how speed is measured, with the others at their defaults.
    pub(crate) fn of_sampling(&self) -> Self {
        let Self { statistic, min_time_seconds, runs, threads, count, .. } = *self;
        Self { statistic, min_time_seconds, runs, threads, count, ..Self::default() }
    }

    /// Takes every setting that `other` does not leave at its default.
    pub(crate) fn override_with(&mut self, other: &Self) {
        let mut entries = self.entries();
        entries.extend(other.changed_entries());
        // Settings always read back what they wrote.
        if let Ok(merged) = Self::from_entries(entries) {
            *self = merged;
        }
    }

    /// Every setting's name.
    pub(crate) fn names() -> Vec<String> {
        Self::default().entries().into_iter().map(|(name, _)| name).collect()
    }

    /// Whether the setting of this name is true or false.
    pub(crate) fn is_switch(name: &str) -> bool {
        Self::default().entries().get(name).is_some_and(Value::is_boolean)
    }

    /// The settings that are not at their defaults.
    pub(crate) fn changed_entries(&self) -> Entries {
        let defaults = Self::default().entries();
        let mut entries = self.entries();
        entries.retain(|name, value| defaults.get(name) != Some(value));
        entries
    }

    pub(crate) fn from_entries(entries: Entries) -> serde_json::Result<Self> {
        serde_json::from_value(Value::Object(entries))
    }

    /// One setting as a user wrote it in a file, with the others at their defaults.
    pub(crate) fn from_entry(name: &str, value: Value) -> Result<Self, String> {
        let settings = Self::from_entries(Entries::from_iter([(name.to_owned(), value)]));
        let settings = settings.map_err(|error| error.to_string())?;
        settings.validate().map_err(|invalid| invalid.to_string())?;
        Ok(settings)
    }

    fn entries(&self) -> Entries {
        match serde_json::to_value(self) {
            Ok(Value::Object(entries)) => entries,
            _ => Entries::new(),
        }
    }
}

/// What follows the name of an unknown key in a message: the known keys, and the nearest of them.
pub(crate) fn known_keys(typed: &str, keys: &[&str]) -> String {
    let hint = match did_you_mean(typed, keys.iter().copied()) {
        hint if hint.is_empty() => "; if the file is for a newer ltcb, upgrade".to_owned(),
        hint => hint,
    };
    format!("(the keys here are {}){hint}", keys.join(", "))
}

/// Reads bytes, or text such as `64K`.
fn size<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    match Value::deserialize(deserializer)? {
        Value::Null => Ok(None),
        Value::String(text) => parse_size(&text).map(Some).map_err(de::Error::custom),
        other => other.as_u64().map(Some).ok_or_else(|| {
            de::Error::custom("expected a number of bytes, or a size in quotes such as \"64K\"")
        }),
    }
}

/// Reads one [`size`], or a list.
fn sizes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
    let values = match Value::deserialize(deserializer)? {
        Value::Array(values) => values,
        one => vec![one],
    };
    let sizes = values.into_iter().filter_map(|value| size(value).transpose());
    sizes.collect::<Result<_, _>>().map_err(de::Error::custom)
}

fn one_or_list<S: serde::Serializer>(sizes: &[u64], serializer: S) -> Result<S::Ok, S::Error> {
    if sizes.len() > 1 { sizes.serialize(serializer) } else { sizes.first().serialize(serializer) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_changed_setting_overrides() {
        let mut settings = Settings { block_size: vec![64], runs: Some(5), ..Settings::default() };
        let later = Settings { block_size: vec![128], size_only: true, ..Settings::default() };
        settings.override_with(&later);
        assert_eq!(settings, Settings { runs: Some(5), ..later });
    }

    /// A field that serde skipped at its default would be unknown to suites and baselines.
    #[test]
    fn every_field_has_a_name() {
        let fields = format!("{:#?}", Settings::default());
        let names = fields.lines().filter_map(|line| line.trim().split_once(':'));
        assert_eq!(Settings::names(), Vec::from_iter(names.map(|(name, _)| name)));
    }
}
