//! Works out the figures of the papers' tables.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ltcb_corpus::Input;
use ltcb_runner::Harness;

use super::counts::Count;
use super::method::Method;
use super::paper_files::{Found, PaperFiles};
use super::sizes::Sizes;
use crate::error::Error;

pub struct Measurer<'a> {
    pub paper_files: PaperFiles<'a>,
    pub harness: Harness<'a>,
    pub sizes: Sizes<'a>,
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

    /// The figures of one pass over `file`, which is made only once.
    pub fn counts(&mut self, file: &Input, count: Count) -> Result<&HashMap<String, u64>, Error> {
        Ok(match self.counts.entry((file.sha256.clone(), count)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(count.of(self.harness, file)?),
        })
    }

    /// Does the work of all of `methods` together.
    pub fn prepare<'r>(&mut self, methods: impl Iterator<Item = &'r Method>) -> Result<(), Error> {
        let mut jobs = Vec::new();
        for method in methods {
            let Ok(found) = self.files(method) else { continue };
            for Found { input, .. } in found {
                match method {
                    Method::Counted { count, .. } => _ = self.counts(&input, *count)?,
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
