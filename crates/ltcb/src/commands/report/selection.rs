//! The merged results, filtered and sorted as the user asked.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_analysis::merge::{Merged, drop_times};
use ltcb_results::{History, Results};
use ltcb_runner::Registry;
use ltcb_studies::report::Selection;

use super::pattern::matching;
use crate::exit::usage;
use crate::options::{SortOption, codec_in, find};
use crate::streams::read_results;

#[derive(clap::Args)]
pub struct SelectionOptions {
    /// Only this codec, a sweep, or a pattern such as 'zstd:*'. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Only this corpus. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// Only this file, or those that fit a pattern such as '*.txt'. May be repeated
    #[arg(long = "file", value_name = "NAME")]
    files: Vec<String>,
    #[command(flatten)]
    sort: SortOption,
    /// Keep only the times from the machine or processor of this name
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// Keep times from different processors, and say so
    #[arg(long)]
    mix_machines: bool,
}

impl SelectionOptions {
    /// None if there are no `paths`.
    pub fn open(&self, paths: &[PathBuf], registry: &Registry) -> Result<Option<Selection>> {
        let Some((first, rest)) = paths.split_first() else { return Ok(None) };
        let mut merged = Merged::new(read_results(first)?);
        for path in rest {
            let added = merged.add(read_results(path)?);
            added.map_err(|conflict| usage(format_args!("{}: {conflict}", path.display())))?;
        }
        self.filter(&mut merged.results, registry)?;
        if !self.files.is_empty() {
            merged
                .warnings
                .push("The averages are over the chosen files, not whole corpora.".into());
        }
        merged.vet_machines(self.mix_machines);

        Ok(Some(Selection::new(merged, self.sort.get())))
    }

    fn filter(&self, results: &mut Results, registry: &Registry) -> Result<()> {
        let labels = results.labels();
        let codecs = self.codecs.iter().map(|typed| {
            codec_in(results, registry, typed)
                .or_else(|unknown| or_pattern(typed, &labels, unknown))
        });
        let codecs = codecs.collect::<Result<Vec<_>>>()?.concat();
        let codecs = Chosen(codecs.into_iter().map(str::to_owned).collect());
        let corpora =
            Chosen::new("corpus", &self.corpora, results.files.iter().map(|f| &f.corpus))?;
        results.files.retain(|file| corpora.has(&file.corpus));
        let files = Chosen::new("file", &self.files, results.files.iter().map(|f| &f.file))?;
        results.files.retain(|file| files.has(&file.file));
        results.codecs.retain(|info| codecs.has(&info.codec));
        results
            .rows
            .retain(|r| corpora.has(&r.corpus) && files.has(&r.file) && codecs.has(&r.codec));

        let names = results.rows.iter().flat_map(|row| [&row.node, &row.cpu]);
        let machine = Chosen::new("machine", self.machine.as_slice(), names)?;
        let rows = results.rows.iter_mut();
        rows.filter(|row| !machine.has(&row.node) && !machine.has(&row.cpu)).for_each(drop_times);
        Ok(())
    }

    pub fn history(&self, path: &Path) -> Result<History> {
        let mut history = History::read(path)?;
        let readings = || history.commits.iter().flat_map(|commit| &commit.readings);
        let codecs = Chosen::new("codec", &self.codecs, readings().map(|r| &r.codec))?;
        let corpora = Chosen::new("corpus", &self.corpora, readings().map(|r| &r.corpus))?;
        for commit in &mut history.commits {
            commit.readings.retain(|r| codecs.has(&r.codec) && corpora.has(&r.corpus));
        }
        Ok(history)
    }
}

/// What is no name may be a pattern. So a file called `a[1]` is still found by its name.
fn or_pattern<'a>(typed: &str, names: &[&'a str], unknown: anyhow::Error) -> Result<Vec<&'a str>> {
    Some(matching(typed, names)).filter(|names| !names.is_empty()).ok_or(unknown)
}

/// The names that the user picked. An empty set stands for all.
struct Chosen(HashSet<String>);

impl Chosen {
    fn new<'a>(
        kind: &str,
        typed: &[String],
        all: impl Iterator<Item = &'a String>,
    ) -> Result<Self> {
        let mut seen = HashSet::new();
        let names = Vec::from_iter(all.map(String::as_str).filter(|name| seen.insert(*name)));
        let mut chosen = HashSet::new();
        for typed in typed {
            let found = find(kind, typed, &names).map(|name| vec![name]);
            let found = found.or_else(|unknown| or_pattern(typed, &names, unknown))?;
            chosen.extend(found.into_iter().map(str::to_owned));
        }
        Ok(Self(chosen))
    }

    fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.contains(name)
    }
}
