//! The one or two results files of a comparison.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::merge::Merged;
use ltcb_results::{Quantity, Results};

use crate::exit::{usage, warn};
use crate::options::{corpus_in, find};
use crate::streams::read_results;

pub struct Run {
    /// Its path, as typed.
    pub name: String,
    pub results: Results,
}

#[derive(Clone, Copy)]
pub struct Corpus<'a> {
    pub run: &'a Run,
    pub name: &'a str,
}

pub struct Runs {
    first: Run,
    second: Option<Run>,
    /// What goes under every table of their figures.
    pub caveats: Vec<String>,
}

impl Runs {
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        let mut read = paths.iter().map(|path| {
            read_results(path).map(|results| Run { name: path.display().to_string(), results })
        });
        let first = read.next().ok_or_else(|| usage("give a results file"))??;
        let mut runs = Self { first, second: read.next().transpose()?, caveats: Vec::new() };
        // What a setting costs in size is a fair question here, so the user is told and not refused.
        let [a, b] = runs.sides().map(|run| run.results.conditions());
        if let Some(mismatch) = a.compare(&b, Quantity::Sizes).mismatch() {
            warn(&format!("the runs have {mismatch}"));
            runs.caveats.push(mismatch.caveat("figures"));
        }
        Ok(runs)
    }

    pub fn is_one(&self) -> bool {
        self.second.is_none()
    }

    /// A's run and B's, which are the same if there is only one.
    pub fn sides(&self) -> [&Run; 2] {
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
            corpus_in(&run.results, typed).map(|name| Corpus { run, name })
        };
        self.find_corpus(typed)?;
        within(side).or_else(|_| within(1 - side))
    }

    fn find_corpus(&self, typed: &str) -> Result<&str> {
        let mut names = Vec::new();
        for corpus in self.corpora() {
            names.extend((!names.contains(&corpus.name)).then_some(corpus.name));
        }
        find("corpus", typed, &names)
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
    pub fn pooled(self) -> Result<Self> {
        let Self { first, second: Some(second), mut caveats } = self else { return Ok(self) };
        let name = format!("{} and {}", first.name, second.name);
        let mut merged = Merged::new(first.results);
        let added = merged.add(second.results);
        added.map_err(|conflict| usage(format_args!("{name} cannot be pooled: {conflict}")))?;
        merged.warnings.iter().for_each(|warning| warn(warning));
        caveats.push(format!("The files are those of {name} together."));
        caveats.extend(merged.warnings);
        Ok(Self { first: Run { name, results: merged.results }, second: None, caveats })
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
