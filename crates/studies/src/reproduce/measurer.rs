//! Works out the figures of the papers' tables.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;

use ltcb_corpus::Input;
use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use super::coders::Coders;
use super::counts::Count;
use super::method::{Method, has_programs_across};
use super::paper_files::{Found, PaperFiles};
use super::sizes::Sizes;
use crate::error::Error;
use crate::published::{KnownFile, Paper};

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
                let figure = counts.and_then(|counts| counts.get(key));
                *figure.ok_or(format!("{key}: not in the file"))? as f64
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

/// What to reproduce.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The names of tables. With none, every table is taken, but no large file.
    pub tables: Vec<String>,
    /// Files and folders with some of the papers' files, which are known by checksum.
    pub data: Vec<PathBuf>,
    /// A file to measure in place of enwik8 and enwik9.
    pub stand_in: Option<PathBuf>,
    /// A program's name, and the spec to measure for it. A name that no paper has adds a column.
    pub columns: Vec<(String, String)>,
    /// The limits of the jobs, and the user's codecs and programs. Its data is not used.
    pub run: RunDescription,
}

impl Request {
    pub(super) fn coders(&self, harness: Harness, papers: &[Paper]) -> Result<Coders, Error> {
        let tables = papers.iter().flat_map(|paper| &paper.tables);
        let published = Vec::from_iter(tables.flat_map(|table| match has_programs_across(table) {
            Some(true) => table.columns.iter().map(String::as_str).collect(),
            Some(false) => table.rows.iter().map(|cells| &*cells[0]).collect(),
            None => Vec::new(),
        }));
        Coders::new(harness, &self.run, &self.columns, &published)
    }

    pub(super) fn measurer<'a>(
        &self,
        harness: Harness<'a>,
        coders: &'a Coders,
        known: &'a [KnownFile],
    ) -> Result<Measurer<'a>, Error> {
        let mut paper_files = PaperFiles::new(known, harness, !self.tables.is_empty());
        paper_files.add_own(&self.data)?;
        if let Some(path) = &self.stand_in {
            paper_files.set_stand_in(path)?;
        }
        let sizes = Sizes::new(harness, &coders.registry, &self.run);
        Ok(Measurer { paper_files, harness, sizes, counts: HashMap::new() })
    }
}
