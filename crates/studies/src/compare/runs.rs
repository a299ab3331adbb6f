//! The one or two results files of a comparison.

use std::collections::HashSet;

use ltcb_analysis::merge::Merged;
use ltcb_results::Quantity;
use ltcb_runner::Harness;

use crate::error::{Error, Result};
use crate::names::{NamedResults, distinct, find};

#[derive(Clone, Copy)]
pub struct Corpus<'a> {
    pub run: &'a NamedResults,
    pub name: &'a str,
}

pub struct Runs {
    first: NamedResults,
    second: Option<NamedResults>,
    /// What goes under every table of their figures.
    pub caveats: Vec<String>,
}

impl Runs {
    pub fn new(harness: Harness, runs: Vec<NamedResults>) -> Result<Self> {
        let mut runs = runs.into_iter();
        let first = runs.next().ok_or_else(|| Error::Request("give a results file".into()))?;
        let mut runs = Self { first, second: runs.next(), caveats: Vec::new() };
        // What a setting costs in size is a fair question here, so the user is told and not refused.
        let [a, b] = runs.sides().map(|run| run.results.conditions());
        if let Some(mismatch) = a.compare(&b, Quantity::Sizes).mismatch() {
            harness.warn(&format!("the runs have {mismatch}"));
            runs.caveats.push(mismatch.caveat("figures"));
        }
        Ok(runs)
    }

    pub fn is_one(&self) -> bool {
        self.second.is_none()
    }

    /// A's run and B's, which are the same if there is only one.
    pub fn sides(&self) -> [&NamedResults; 2] {
        [&self.first, self.second.as_ref().unwrap_or(&self.first)]
    }

    /// Those of each run in turn.
    pub fn corpora(&self) -> Vec<Corpus<'_>> {
        let runs = [&self.first].into_iter().chain(&self.second);
        runs.flat_map(|run| run.results.corpora().into_iter().map(move |name| Corpus { run, name }))
            .collect()
    }

    /// The corpus that `typed` names: in the run of `side` or, if that lacks it, in the other.
    pub fn corpus(&self, typed: &str, side: usize) -> Result<Corpus<'_>> {
        let within = |side: usize| {
            let run = self.sides()[side];
            find("corpus", typed, &run.results.corpora()).map(|name| Corpus { run, name })
        };
        self.find_corpus(typed)?;
        within(side).or_else(|_| within(1 - side))
    }

    fn find_corpus(&self, typed: &str) -> Result<&str> {
        find("corpus", typed, &distinct(self.corpora().iter().map(|corpus| corpus.name)))
    }

    /// Whether they are two runs on different data, and not two on the same.
    pub fn are_of_different_corpora(&self) -> bool {
        let [a, b] = self.sides().map(|run| &run.results);
        let in_b: HashSet<_> = b.files.iter().map(|file| &file.sha256).collect();
        let shared = a.files.iter().filter(|file| in_b.contains(&file.sha256)).count();
        // Calgary and Canterbury have one file in common, and are still two corpora.
        2 * shared < a.files.len().min(b.files.len())
            && a.corpora().iter().all(|name| !b.corpora().contains(name))
    }

    /// One run with the files of both.
    pub fn pooled(self, harness: Harness) -> Result<Self> {
        let Self { first, second: Some(second), mut caveats } = self else { return Ok(self) };
        let name = format!("{} and {}", first.name, second.name);
        let mut merged = Merged::new(first.results);
        let added = merged.add(second.results);
        added.map_err(|conflict| Error::Request(format!("{name} cannot be pooled: {conflict}")))?;
        merged.warnings.iter().for_each(|warning| harness.warn(warning));
        caveats.push(format!("The files are those of {name} together."));
        caveats.extend(merged.warnings);
        Ok(Self { first: NamedResults { name, results: merged.results }, second: None, caveats })
    }

    /// The runs once for each block size, since one file at two sizes is not two samples.
    pub fn at_each_size(&self) -> Vec<Self> {
        let files = self.sides().into_iter().flat_map(|run| &run.results.files);
        let at = |size| {
            let part = |run: &NamedResults| {
                let mut results = run.results.clone();
                results.files.retain(|file| file.block_size == size);
                NamedResults { name: run.name.clone(), results }
            };
            Self {
                first: part(&self.first),
                second: self.second.as_ref().map(part),
                caveats: Vec::new(),
            }
        };
        distinct(files.map(|file| file.block_size)).into_iter().map(at).collect()
    }

    /// Drops the files of other corpora than those `typed`, if any are.
    pub fn keep_corpora(&mut self, typed: &[String]) -> Result<()> {
        let kept = typed.iter().map(|typed| self.find_corpus(typed).map(str::to_owned));
        let kept = kept.collect::<Result<Vec<_>>>()?;
        for run in [&mut self.first].into_iter().chain(&mut self.second) {
            run.results.files.retain(|file| kept.is_empty() || kept.contains(&file.corpus));
        }
        Ok(())
    }
}
