//! Runs the jobs that give sizes. No file is compressed twice by one spec.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ltcb_corpus::Input;
use ltcb_results::{Row, RunDescription};
use ltcb_runner::{Harness, Registry};

use crate::error::Error;

pub struct Sizes<'a> {
    harness: Harness<'a>,
    registry: &'a Registry,
    description: RunDescription,
    /// By the file's SHA-256 and the spec as it was asked for.
    rows: HashMap<(String, String), Row>,
}

impl<'a> Sizes<'a> {
    /// Only the limits of `run` are used.
    pub fn new(harness: Harness<'a>, registry: &'a Registry, run: &RunDescription) -> Self {
        let mut description = run.clone();
        description.settings.size_only = true;
        Self { harness, registry, description, rows: HashMap::new() }
    }

    /// One with the same limits whose rows have times too, from jobs that run alone.
    pub fn timed(&self) -> Self {
        const PASSES: u32 = 3;
        let mut description = RunDescription { jobs: None, ..self.description.clone() };
        (description.settings.size_only, description.settings.runs) = (false, Some(PASSES));
        Self { description, rows: HashMap::new(), ..*self }
    }

    pub fn has_failures(&self) -> bool {
        self.rows.values().any(|row| row.compressed_bytes.is_none())
    }

    /// Files that want the same specs are run together, so that every core has work.
    pub fn measure<'s>(
        &mut self,
        jobs: impl IntoIterator<Item = (Input, &'s str)>,
    ) -> crate::Result<()> {
        let mut wanted = BTreeMap::<String, (Input, BTreeSet<&str>)>::new();
        for (input, spec) in jobs {
            if !self.rows.contains_key(&(input.sha256.clone(), spec.into())) {
                let entry = wanted.entry(input.sha256.clone());
                entry.or_insert((input, BTreeSet::new())).1.insert(spec);
            }
        }
        let mut plans = BTreeMap::<_, Vec<_>>::new();
        for (input, specs) in wanted.into_values() {
            plans.entry(Vec::from_iter(specs)).or_default().push(input);
        }
        plans.into_iter().try_for_each(|(specs, inputs)| self.run(&specs, inputs))
    }

    fn run(&mut self, typed: &[&str], inputs: Vec<Input>) -> Result<(), Error> {
        let specs = typed.iter().map(|spec| self.registry.parse_one(spec));
        let specs = specs.collect::<Result<Vec<_>, _>>()?;
        let results = self.harness.measure(&self.description, inputs, specs.clone())?;
        for file in &results.files {
            for row in results.rows.iter().filter(|row| (&*row.corpus, &*row.file) == file.key()) {
                for (typed, _) in typed.iter().zip(&specs).filter(|(_, s)| s.label() == row.codec) {
                    self.rows.insert((file.sha256.clone(), (*typed).to_owned()), row.clone());
                }
            }
        }
        Ok(())
    }

    /// The compressed bytes of a job that has been measured, and its row, or why it failed.
    pub fn get(&self, input: &Input, spec: &str) -> Result<(f64, &Row), String> {
        let job = format!("{spec} on {}", input.name);
        let row = self.rows.get(&(input.sha256.clone(), spec.into()));
        let row = row.ok_or_else(|| format!("{job}: not measured"))?;
        let reason = row.reason.as_deref().unwrap_or_default();
        let bytes =
            row.compressed_bytes.ok_or_else(|| format!("{job}: {}: {reason}", row.status))?;
        Ok((bytes as f64, row))
    }
}
