//! The candidates.

use std::collections::HashMap;

use ltcb_codec::SpecText;
use ltcb_results::NamedFile;
use ltcb_runner::Registry;

use super::dictionaries::TRAINED;
use crate::error::Result;
use crate::names::distinct;

/// The first round tries every third setting of a ladder.
const FIRST_STRIDE: usize = 3;

/// For each codec, its settings from the fastest to the slowest.
pub struct Ladders {
    all: Vec<Ladder>,
    /// For each setting with `trained`, the spec that names its dictionary instead.
    with_dictionary: HashMap<String, String>,
}

struct Ladder {
    family: String,
    rungs: Vec<String>,
}

impl Ladders {
    /// Leaves out the codecs that this build lacks.
    pub fn new(registry: &Registry, ladders: &[&[&str]]) -> Result<Self> {
        let is_built =
            |text: &SpecText| registry.families().iter().any(|f| f.name == text.codec.name);
        let mut all = Vec::new();
        for ladder in ladders {
            let mut typed = ladder.to_vec();
            typed.retain(|spec| {
                SpecText::expand(spec).is_ok_and(|texts| texts.iter().all(is_built))
            });
            let specs = registry.parse_all(&typed)?;
            let rungs = specs.iter().map(|spec| spec.label().to_owned()).collect();
            all.extend(
                specs.first().map(|spec| Ladder { family: spec.codec_name().into(), rungs }),
            );
        }
        Ok(Self { all, with_dictionary: HashMap::new() })
    }

    pub fn families(&self) -> Vec<&str> {
        distinct(self.all.iter().map(|ladder| &*ladder.family))
    }

    /// Puts a copy with a dictionary before each ladder whose family has one.
    pub fn add_trained(&mut self, dictionaries: &[NamedFile]) {
        for Ladder { family, rungs } in std::mem::take(&mut self.all) {
            if dictionaries.iter().any(|named| named.name == family) {
                let trained = Vec::from_iter(rungs.iter().map(|spec| format!("{spec}{TRAINED}")));
                let named = rungs.iter().map(|spec| format!("{spec},dictionary={family}"));
                self.with_dictionary.extend(trained.iter().cloned().zip(named));
                self.all.push(Ladder { family: family.clone(), rungs: trained });
            }
            self.all.push(Ladder { family, rungs });
        }
    }

    /// What to measure for a setting that has a dictionary.
    pub fn with_dictionary(&self, spec: &str) -> Option<&String> {
        self.with_dictionary.get(spec)
    }

    /// For each ladder, the settings that the first round tries, from the fastest.
    pub fn coarse(&self) -> Vec<Vec<String>> {
        let coarse = |Ladder { rungs: ladder, .. }: &Ladder| {
            let mut rungs = Vec::from_iter(ladder.iter().step_by(FIRST_STRIDE).cloned());
            rungs.extend(ladder.last().cloned());
            rungs.dedup();
            rungs
        };
        self.all.iter().map(coarse).collect()
    }

    /// The number of the ladder that has `spec`, and its place on that.
    pub fn position(&self, spec: &str) -> Option<(usize, usize)> {
        let rung =
            |Ladder { rungs: ladder, .. }: &Ladder| ladder.iter().position(|rung| rung == spec);
        self.all.iter().enumerate().find_map(|(number, ladder)| Some((number, rung(ladder)?)))
    }

    /// The settings above `spec` that the first round tries, from the fastest.
    pub fn coarse_above(&self, spec: &str) -> impl Iterator<Item = &str> {
        self.position(spec).into_iter().flat_map(|(ladder, rung)| {
            let coarse = self.all[ladder].rungs.iter().enumerate().step_by(FIRST_STRIDE);
            coarse.filter(move |(place, _)| *place > rung).map(|(_, spec)| spec.as_str())
        })
    }

    /// The next faster setting.
    pub fn below(&self, spec: &str) -> Option<&str> {
        let (ladder, rung) = self.position(spec)?;
        Some(&self.all[ladder].rungs[rung.checked_sub(1)?])
    }

    /// The next slower setting.
    pub fn above(&self, spec: &str) -> Option<&str> {
        let (ladder, rung) = self.position(spec)?;
        self.all[ladder].rungs.get(rung + 1).map(String::as_str)
    }
}
