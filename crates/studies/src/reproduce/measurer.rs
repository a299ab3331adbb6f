//! Measures the figures of the papers. Nothing is measured twice.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use ltcb_corpus::Input;
use ltcb_results::RunDescription;

use super::counts::Count;
use super::method::Method;
use super::paper_files::{Found, PaperFiles};
use crate::error::Error;
use crate::harness::Harness;

pub struct Measurer<'a> {
    paper_files: PaperFiles<'a>,
    harness: Harness<'a>,
    /// Only its settings are used.
    description: RunDescription,
    /// By the file's SHA-256 and the spec: the size, or why the job failed.
    sizes: HashMap<(String, String), Result<u64, String>>,
    counts: HashMap<(String, Count), HashMap<String, u64>>,
}

pub struct Measured {
    pub value: f64,
    /// Says so, if the files are not the paper's.
    pub stand_in_data: Option<String>,
}

impl<'a> Measurer<'a> {
    pub fn new(
        paper_files: PaperFiles<'a>,
        harness: Harness<'a>,
        description: RunDescription,
    ) -> Self {
        Self { paper_files, harness, description, sizes: HashMap::new(), counts: HashMap::new() }
    }

    pub fn has_failures(&self) -> bool {
        self.sizes.values().any(Result::is_err)
    }

    /// Runs the jobs of all of `methods` together, so that every core has work.
    pub fn prepare<'r>(&mut self, methods: impl Iterator<Item = &'r Method>) -> Result<(), Error> {
        let mut wanted = BTreeMap::<String, (Input, BTreeSet<&str>)>::new();
        for method in methods {
            let Ok(found) = self.files(method) else { continue };
            for Found { input, .. } in found {
                let sha256 = input.sha256.clone();
                match method {
                    Method::Counted { count, .. } => {
                        if let Entry::Vacant(entry) = self.counts.entry((sha256, *count)) {
                            entry.insert(count.of(self.harness, &input)?);
                        }
                    }
                    Method::Compressed { coder, .. } => {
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

    fn compress(&mut self, typed: &[&str], inputs: Vec<Input>) -> Result<(), Error> {
        let specs = self.harness.registry.parse_all(typed)?;
        let results = self.harness.measure(&self.description, inputs, specs.clone())?;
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

    fn files(&mut self, method: &Method) -> Result<Vec<Found>, String> {
        let names = match method {
            Method::Compressed { files, .. } => &files[..],
            Method::Counted { file, .. } => std::slice::from_ref(file),
        };
        names.iter().map(|name| self.paper_files.find(name)).collect()
    }

    /// The figure of a method that has been prepared, or why there is none.
    pub fn figure(&mut self, method: &Method) -> Result<Measured, String> {
        let files = self.files(method)?;
        let value = match method {
            Method::Counted { count, key, .. } => {
                let counts = self.counts.get(&(files[0].input.sha256.clone(), *count));
                *counts
                    .and_then(|counts| counts.get(key))
                    .ok_or(format!("the file has no {key}"))? as f64
            }
            Method::Compressed { coder, formula, .. } => {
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
