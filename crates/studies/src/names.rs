//! Finds what the user typed among the names in a results file.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use glob::{MatchOptions, Pattern};
use ltcb_codec::{SpecText, did_you_mean};
use ltcb_results::Results;
use ltcb_runner::{Registry, Spec};

use crate::error::{Error, Result};

/// A results file that has been read.
pub struct NamedResults {
    /// What messages call it.
    pub name: String,
    /// What it holds.
    pub results: Results,
}

/// The labels of the codecs that `typed` stands for: one, unless it sweeps.
pub fn codec_in<'a>(
    results: &'a Results,
    registry: &Registry,
    typed: &str,
) -> Result<Vec<&'a str>> {
    let labels = results.labels();
    find("codec", typed, &labels).map(|label| vec![label]).or_else(|unknown| {
        // The registry does not know a program, so its settings are found by their labels.
        let texts = SpecText::expand(typed).unwrap_or_default();
        let swept = texts.iter().map(|text| find("codec", &text.to_string(), &labels).ok());
        if let Some(swept) = swept.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
            return Ok(swept);
        }
        // Another spelling of the same parameters, such as `gzip:6` for `gzip`.
        let specs = registry.parse(typed).unwrap_or_default();
        let in_run =
            |spec: &Spec| registry.with_defaults_of_run(spec.clone(), &results.run.settings);
        let same = specs.iter().map(|spec| {
            let in_run = in_run(spec);
            results.codecs.iter().find(|info| [spec.full(), in_run.full()].contains(&&*info.spec))
        });
        let same: Option<Vec<_>> = same.map(|info| Some(&*info?.codec)).collect();
        same.filter(|labels| !labels.is_empty()).ok_or(unknown)
    })
}

/// The one of `names` that was typed, in any case. `kind` is what they name.
pub fn find<'a>(kind: &str, typed: &str, names: &[&'a str]) -> Result<&'a str> {
    let exact = names.iter().find(|name| **name == typed);
    let found = exact.or_else(|| names.iter().find(|name| name.eq_ignore_ascii_case(typed)));
    found.copied().ok_or_else(|| {
        let (all, hint) = (names.join(", "), did_you_mean(typed, names.iter().copied()));
        Error::Request(format!("the results have no {kind} `{typed}` (they have {all}){hint}"))
    })
}

/// The names that `typed` fits, whatever their case. `*` also stands for `/`. None fits a text
/// that has no wildcard or is no pattern.
pub fn matching<'a>(typed: &str, names: &[&'a str]) -> Vec<&'a str> {
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let pattern = Pattern::new(typed).ok().filter(|_| typed.contains(['*', '?', '[']));
    let fits = |name: &&str| pattern.as_ref().is_some_and(|p| p.matches_with(name, options));
    names.iter().copied().filter(fits).collect()
}

/// Each once, in the order of their first appearance.
pub fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// In the order in which each key first appears.
pub fn grouped<T, K: Eq + Hash>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.extend((place == groups.len()).then(Vec::new));
        groups[place].push(item);
    }
    groups
}
