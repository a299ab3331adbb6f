//! Carries out recipes. Nothing is measured twice.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use ltcb_corpus::Input;
use ltcb_runner::Registry;

use super::counts::Count;
use super::recipe::Recipe;
use super::shelf::{Found, Shelf};
use crate::measure;
use crate::options::LimitOptions;

pub struct Lab<'a> {
    shelf: Shelf<'a>,
    registry: &'a Registry,
    limits: &'a LimitOptions,
    /// By the file's SHA-256 and the spec: the size, or why the job failed.
    sizes: HashMap<(String, String), Result<u64, String>>,
    counts: HashMap<(String, Count), HashMap<String, u64>>,
}

pub struct Measured {
    pub value: f64,
    /// Says so, if the files are not the paper's.
    pub stand_in_data: Option<String>,
}

impl<'a> Lab<'a> {
    pub fn new(shelf: Shelf<'a>, registry: &'a Registry, limits: &'a LimitOptions) -> Self {
        Self { shelf, registry, limits, sizes: HashMap::new(), counts: HashMap::new() }
    }

    pub fn has_failures(&self) -> bool {
        self.sizes.values().any(Result::is_err)
    }

    /// Runs the jobs of all of `recipes` together, so that every core has work.
    pub fn prepare<'r>(&mut self, recipes: impl Iterator<Item = &'r Recipe>) -> Result<()> {
        let mut wanted = BTreeMap::<String, (Input, BTreeSet<&str>)>::new();
        for recipe in recipes {
            let Ok(found) = self.files(recipe) else { continue };
            for Found { input, .. } in found {
                let sha256 = input.sha256.clone();
                match recipe {
                    Recipe::Counted { count, .. } => {
                        if let Entry::Vacant(entry) = self.counts.entry((sha256, *count)) {
                            entry.insert(count.of(&input)?);
                        }
                    }
                    Recipe::Compressed { coder, .. } => {
                        if !self.sizes.contains_key(&(sha256.clone(), coder.spec.clone())) {
                            wanted
                                .entry(sha256)
                                .or_insert((input, BTreeSet::new()))
                                .1
                                .insert(&coder.spec);
                        }
                    }
                }
            }
        }
        let mut plans = BTreeMap::<_, Vec<_>>::new();
        for (input, specs) in wanted.into_values() {
            plans.entry(Vec::from_iter(specs)).or_default().push(input);
        }
        plans.into_iter().try_for_each(|(specs, inputs)| self.compress(&specs, inputs))
    }

    fn compress(&mut self, typed: &[&str], inputs: Vec<Input>) -> Result<()> {
        let specs = self.registry.parse_all(typed)?;
        let results = measure::sizes(self.registry, inputs, specs.clone(), self.limits)?;
        for file in &results.files {
            for row in results.rows.iter().filter(|row| (&*row.corpus, &*row.file) == file.key()) {
                let reason = row.reason.as_deref().unwrap_or_default();
                let size = (row.compressed_bytes).ok_or_else(|| {
                    format!("{} on {}: {}: {reason}", row.codec, row.file, row.status)
                });
                for (typed, _) in typed.iter().zip(&specs).filter(|(_, s)| s.label() == row.codec) {
                    self.sizes.insert((file.sha256.clone(), (*typed).to_owned()), size.clone());
                }
            }
        }
        Ok(())
    }

    fn files(&mut self, recipe: &Recipe) -> Result<Vec<Found>, String> {
        let names = match recipe {
            Recipe::Compressed { files, .. } => &files[..],
            Recipe::Counted { file, .. } => std::slice::from_ref(file),
        };
        names.iter().map(|name| self.shelf.find(name)).collect()
    }

    /// The figure of a recipe that has been prepared, or why there is none.
    pub fn figure(&mut self, recipe: &Recipe) -> Result<Measured, String> {
        let files = self.files(recipe)?;
        let value = match recipe {
            Recipe::Counted { count, key, .. } => {
                let counts = self.counts.get(&(files[0].input.sha256.clone(), *count));
                *counts
                    .and_then(|counts| counts.get(key))
                    .ok_or(format!("the file has no {key}"))? as f64
            }
            Recipe::Compressed { coder, formula, .. } => {
                let size = |Found { input, .. }: &Found| {
                    let size = self.sizes.get(&(input.sha256.clone(), coder.spec.clone()));
                    Ok((input.bytes as f64, size.ok_or("it was not measured")?.clone()? as f64))
                };
                formula(&files.iter().map(size).collect::<Result<Vec<_>, String>>()?)
            }
        };
        let stand_in = |found: &Found| {
            Some(format!("{} for {}", found.input.name, found.stands_in_for.as_ref()?))
        };
        Ok(Measured { value, stand_in_data: files.iter().find_map(stand_in) })
    }
}
