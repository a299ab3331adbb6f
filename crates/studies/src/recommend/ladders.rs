//! The candidates.

use std::collections::HashSet;

use ltcb_runner::Registry;

use super::dictionaries::TRAINED;
use crate::error::Result;

/// The first round tries every third setting of a ladder.
const FIRST_STRIDE: usize = 3;

/// For each codec, its settings from the fastest to the slowest.
pub struct Ladders(Vec<Vec<String>>);

/// The name that a spec starts with.
pub fn family(spec: &str) -> &str {
    spec.split([':', ',']).next().unwrap_or(spec)
}

impl Ladders {
    /// Leaves out the codecs that this build lacks.
    pub fn new(registry: &Registry, ladders: &[&[&str]]) -> Result<Self> {
        let is_built = |spec: &&str| registry.families().iter().any(|f| f.name == family(spec));
        let mut all = Vec::new();
        for ladder in ladders {
            let specs = Vec::from_iter(ladder.iter().copied().filter(is_built));
            let specs = registry.parse_all(&specs)?;
            all.push(Vec::from_iter(specs.iter().map(|spec| spec.label().to_owned())));
        }
        all.retain(|ladder| !ladder.is_empty());
        Ok(Self(all))
    }

    pub fn families(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let families = self.0.iter().flatten().map(|spec| family(spec));
        families.filter(|family| seen.insert(*family)).collect()
    }

    /// Puts a copy with a dictionary before each ladder whose family has one.
    pub fn add_trained(&mut self, has_dictionary: impl Fn(&str) -> bool) {
        for ladder in std::mem::take(&mut self.0) {
            if ladder.iter().all(|spec| has_dictionary(family(spec))) {
                self.0.push(ladder.iter().map(|spec| format!("{spec}{TRAINED}")).collect());
            }
            self.0.push(ladder);
        }
    }

    /// For each ladder, the settings that the first round tries, from the fastest.
    pub fn coarse(&self) -> Vec<Vec<String>> {
        let coarse = |ladder: &Vec<String>| {
            let mut rungs = Vec::from_iter(ladder.iter().step_by(FIRST_STRIDE).cloned());
            rungs.extend(ladder.last().cloned());
            rungs.dedup();
            rungs
        };
        self.0.iter().map(coarse).collect()
    }

    /// The number of the ladder that has `spec`, and its place on that.
    pub fn position(&self, spec: &str) -> Option<(usize, usize)> {
        let rung = |ladder: &Vec<String>| ladder.iter().position(|rung| rung == spec);
        self.0.iter().enumerate().find_map(|(number, ladder)| Some((number, rung(ladder)?)))
    }

    /// The settings above `spec` that the first round tries, from the fastest.
    pub fn coarse_above(&self, spec: &str) -> impl Iterator<Item = &str> {
        self.position(spec).into_iter().flat_map(|(ladder, rung)| {
            let coarse = self.0[ladder].iter().enumerate().step_by(FIRST_STRIDE);
            coarse.filter(move |(place, _)| *place > rung).map(|(_, spec)| spec.as_str())
        })
    }

    /// The next faster setting.
    pub fn below(&self, spec: &str) -> Option<&str> {
        let (ladder, rung) = self.position(spec)?;
        Some(&self.0[ladder][rung.checked_sub(1)?])
    }

    /// The next slower setting.
    pub fn above(&self, spec: &str) -> Option<&str> {
        let (ladder, rung) = self.position(spec)?;
        self.0[ladder].get(rung + 1).map(String::as_str)
    }
}
