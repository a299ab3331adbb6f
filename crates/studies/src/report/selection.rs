//! The merged results, filtered and sorted as the user asked.

use std::collections::HashSet;

use ltcb_analysis::merge::{Merged, drop_times};
use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_results::{History, Results};
use ltcb_runner::Registry;

use crate::error::{Error, Result};
use crate::names::{NamedResults, codec_in, distinct, find, matching};

/// The results that a report shows, with their summaries in the order to show them in.
pub struct Selection {
    pub(super) merged: Merged,
    /// Corpus by corpus, without the codecs that have no row there.
    pub(super) summaries: Vec<Summary>,
}

impl Selection {
    pub fn results(&self) -> &Results {
        &self.merged.results
    }

    /// The summaries of each corpus. None is empty.
    pub(super) fn corpora(&self) -> impl Iterator<Item = &[Summary]> {
        self.summaries.chunk_by(|a, b| a.corpus == b.corpus)
    }
}

/// The parts of the results that the user asked for. An empty list stands for all.
pub struct Filter<'a> {
    /// Specs, sweeps or patterns.
    pub codecs: &'a [String],
    /// Names or patterns.
    pub corpora: &'a [String],
    /// Names or patterns.
    pub files: &'a [String],
    /// The only machine or processor whose times are kept.
    pub machine: &'a Option<String>,
    /// Keep times from different processors.
    pub mix_machines: bool,
    /// With none, the codecs are as they were run.
    pub order: Option<SortKey>,
}

impl Filter<'_> {
    /// None if there are no `runs`.
    pub(super) fn select(
        &self,
        runs: Vec<NamedResults>,
        registry: &Registry,
    ) -> Result<Option<Selection>> {
        let mut runs = runs.into_iter();
        let Some(first) = runs.next() else { return Ok(None) };
        let mut merged = Merged::new(first.results);
        for NamedResults { name, results } in runs {
            let conflict = |conflict| Error::Request(format!("{name}: {conflict}"));
            merged.add(results).map_err(conflict)?;
        }
        self.filter(&mut merged.results, registry)?;
        let warning = "The averages are over the chosen files, not whole corpora.";
        merged.warnings.extend((!self.files.is_empty()).then(|| warning.into()));
        merged.check_machines(self.mix_machines);

        let measured: HashSet<_> =
            merged.results.rows.iter().map(|row| (&row.corpus, &row.codec)).collect();
        let mut summaries = summarize(&merged.results);
        summaries.retain(|summary| measured.contains(&(&summary.corpus, &summary.codec)));
        if let Some(key) = self.order {
            key.sort(&mut summaries);
        }
        Ok(Some(Selection { merged, summaries }))
    }

    fn filter(&self, results: &mut Results, registry: &Registry) -> Result<()> {
        let labels = results.labels();
        let codecs =
            Chosen::among(self.codecs, &labels, |typed| codec_in(results, registry, typed))?;
        let corpora =
            Chosen::new("corpus", self.corpora, results.files.iter().map(|f| &*f.corpus))?;
        results.files.retain(|file| corpora.has(&file.corpus));
        let files = Chosen::new("file", self.files, results.files.iter().map(|f| &*f.file))?;
        results.files.retain(|file| files.has(&file.file));
        results.codecs.retain(|info| codecs.has(&info.codec));
        results
            .rows
            .retain(|r| corpora.has(&r.corpus) && files.has(&r.file) && codecs.has(&r.codec));

        let names = results.rows.iter().flat_map(|row| [&*row.node, &row.cpu]);
        let machine = Chosen::new("machine", self.machine.as_slice(), names)?;
        let rows = results.rows.iter_mut();
        rows.filter(|row| !machine.has(&row.node) && !machine.has(&row.cpu)).for_each(drop_times);
        Ok(())
    }

    pub(super) fn history(&self, mut history: History) -> Result<History> {
        let readings = || history.commits.iter().flat_map(|commit| &commit.readings);
        let codecs = Chosen::new("codec", self.codecs, readings().map(|r| &*r.codec))?;
        let corpora = Chosen::new("corpus", self.corpora, readings().map(|r| &*r.corpus))?;
        for commit in &mut history.commits {
            commit.readings.retain(|r| codecs.has(&r.codec) && corpora.has(&r.corpus));
        }
        Ok(history)
    }
}

/// The names that the user picked. An empty set stands for all.
struct Chosen(HashSet<String>);

impl Chosen {
    fn new<'a>(kind: &str, typed: &[String], all: impl Iterator<Item = &'a str>) -> Result<Self> {
        let names = distinct(all);
        Self::among(typed, &names, |typed| Ok(vec![find(kind, typed, &names)?]))
    }

    /// What is no name may be a pattern. So a file called `a[1]` is still found by its name.
    fn among<'a>(
        typed: &[String],
        names: &[&'a str],
        find: impl Fn(&str) -> Result<Vec<&'a str>>,
    ) -> Result<Self> {
        let found = typed.iter().map(|typed| {
            find(typed).or_else(|unknown| {
                Some(matching(typed, names)).filter(|fits| !fits.is_empty()).ok_or(unknown)
            })
        });
        let found = found.collect::<Result<Vec<_>>>()?.concat();
        Ok(Self(found.into_iter().map(String::from).collect()))
    }

    fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.contains(name)
    }
}
