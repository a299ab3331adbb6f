//! Works out the figures of the papers' tables.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ltcb_runner::Harness;

use super::counts::Count;
use super::method::Method;
use super::paper_files::{Found, PaperFiles};
use super::sizes::Sizes;
use crate::error::Error;

pub struct Measurer<'a> {
    paper_files: PaperFiles<'a>,
    harness: Harness<'a>,
    sizes: Sizes<'a>,
    /// By the file's SHA-256.
    counts: HashMap<(String, Count), HashMap<String, u64>>,
}

pub struct Measured {
    pub value: f64,
    /// Says so, if the files are not the paper's.
    pub stand_in_data: Option<String>,
}

impl<'a> Measurer<'a> {
    pub fn new(paper_files: PaperFiles<'a>, harness: Harness<'a>, sizes: Sizes<'a>) -> Self {
        Self { paper_files, harness, sizes, counts: HashMap::new() }
    }

    pub fn has_failures(&self) -> bool {
        self.sizes.has_failures()
    }

    /// Does the work of all of `methods` together.
    pub fn prepare<'r>(&mut self, methods: impl Iterator<Item = &'r Method>) -> Result<(), Error> {
        let mut jobs = Vec::new();
        for method in methods {
            let Ok(found) = self.files(method) else { continue };
            for Found { input, .. } in found {
                match method {
                    Method::Counted { count, .. } => {
                        let key = (input.sha256.clone(), *count);
                        if let Entry::Vacant(entry) = self.counts.entry(key) {
                            entry.insert(count.of(self.harness, &input)?);
                        }
                    }
                    Method::Compressed { spec, .. } => jobs.push((input, &**spec)),
                }
            }
        }
        self.sizes.measure(jobs)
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
                    .ok_or(format!("{key}: not in the file"))? as f64
            }
            Method::Compressed { spec, formula, .. } => {
                let size = |Found { input, .. }: &Found| {
                    Ok((input.bytes as f64, self.sizes.get(input, spec)?.0))
                };
                formula(&files.iter().map(size).collect::<Result<Vec<_>, String>>()?)
            }
        };
        let stand_in = |found: &Found| {
            Some(format!("{} for {}", found.input.name, found.stands_in_for.as_ref()?))
        };
        let stand_ins = Vec::from_iter(files.iter().filter_map(stand_in));
        Ok(Measured { value, stand_in_data: (!stand_ins.is_empty()).then(|| stand_ins.join("; ")) })
    }
}
