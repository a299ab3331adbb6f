//! The candidates.

use ltcb_codec::SpecText;
use ltcb_results::NamedFile;
use ltcb_runner::Registry;

use super::dictionaries::TRAINED;
use super::needs::STORE;
use super::transforms::Prefix;
use crate::error::Result;
use crate::names::distinct;

/// The first round tries every third setting of a ladder.
const FIRST_STRIDE: usize = 3;

/// For each codec, its settings from the fastest to the slowest.
pub struct Ladders {
    all: Vec<Ladder>,
}

#[derive(Clone)]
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
        Ok(Self { all })
    }

    pub fn families(&self) -> Vec<&str> {
        distinct(self.all.iter().map(|ladder| &*ladder.family))
    }

    /// Puts a copy with a dictionary before each ladder whose family has one.
    pub fn add_trained(&mut self, dictionaries: &[NamedFile]) {
        for Ladder { family, rungs } in std::mem::take(&mut self.all) {
            if dictionaries.iter().any(|named| named.name == family) {
                let trained = Vec::from_iter(rungs.iter().map(|spec| format!("{spec}{TRAINED}")));
                self.all.push(Ladder { family: family.clone(), rungs: trained });
            }
            self.all.push(Ladder { family, rungs });
        }
    }

    /// The family whose dictionary `spec` needs, if it needs one.
    pub fn dictionary_of(&self, spec: &str) -> Option<&str> {
        let mut ladders = self.all.iter().filter(|_| spec.ends_with(TRAINED));
        Some(&ladders.find(|ladder| ladder.rungs.iter().any(|rung| rung == spec))?.family)
    }

    /// A setting with `trained` as one that names its family's dictionary instead.
    pub fn with_dictionary(&self, spec: &str) -> Option<String> {
        Some(spec.replace(TRAINED, &format!(",dictionary={}", self.dictionary_of(spec)?)))
    }

    /// Puts a copy with each of `prefixes` before each ladder. A transform can have no dictionary
    /// after it, and needs a codec that compresses.
    pub fn add_transforms(&mut self, prefixes: &[Prefix]) {
        let is_plain = |spec: &String| spec != STORE && !spec.ends_with(TRAINED);
        let behind = |ladder: &Ladder, prefix: &Prefix| Ladder {
            family: ladder.family.clone(),
            rungs: ladder.rungs.iter().map(|spec| format!("{}{spec}", prefix.stages)).collect(),
        };
        let mut all = Vec::new();
        for ladder in &self.all {
            let prefixes = prefixes.iter().filter(|_| ladder.rungs.iter().all(is_plain));
            all.extend(prefixes.map(|prefix| behind(ladder, prefix)).chain([ladder.clone()]));
        }
        self.all = all;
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

    /// The settings of each ladder, from the fastest.
    pub fn each(&self) -> impl Iterator<Item = &[String]> {
        self.all.iter().map(|ladder| &*ladder.rungs)
    }
}
