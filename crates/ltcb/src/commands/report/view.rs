//! The merged results, filtered and sorted as the user asked.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_analysis::merge::{Merged, drop_times};
use ltcb_analysis::{Speed, Summary, summarize};
use ltcb_runner::gate::History;
use ltcb_runner::{Registry, Results};

use crate::exit::usage;
use crate::options::{codec_in, find};
use crate::streams::read_results;

#[derive(clap::Args)]
pub struct ViewOptions {
    /// Only this codec, or a sweep of them. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Only this corpus. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// Only this file. May be repeated
    #[arg(long = "file", value_name = "NAME")]
    files: Vec<String>,
    /// Order the codecs by this, best first [default: as they were run]
    #[arg(long, value_name = "KEY", ignore_case = true)]
    sort: Option<Key>,
    /// Keep only the times from the machine or processor of this name
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// Keep times from different processors, and say so
    #[arg(long)]
    mix_machines: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Key {
    Bpc,
    Size,
    Compress,
    Decompress,
    Memory,
    Name,
}

pub struct View {
    pub merged: Merged,
    /// Corpus by corpus, without the codecs that have no row there.
    pub summaries: Vec<Summary>,
}

impl View {
    /// The summaries of each corpus. None is empty.
    pub fn corpora(&self) -> impl Iterator<Item = &[Summary]> {
        self.summaries.chunk_by(|a, b| a.corpus == b.corpus)
    }
}

impl ViewOptions {
    /// None if there are no `paths`.
    pub fn open(&self, paths: &[PathBuf], registry: &Registry) -> Result<Option<View>> {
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

        let measured: HashSet<_> =
            merged.results.rows.iter().map(|r| (&r.corpus, &r.codec)).collect();
        let mut summaries = summarize(&merged.results);
        summaries.retain(|summary| measured.contains(&(&summary.corpus, &summary.codec)));
        if let Some(key) = self.sort {
            for corpus in summaries.chunk_by_mut(|a, b| a.corpus == b.corpus) {
                let cost = |summary: &Summary| key.cost(summary).unwrap_or(f64::INFINITY);
                corpus.sort_by(|a, b| cost(a).total_cmp(&cost(b)).then(a.codec.cmp(&b.codec)));
            }
        }
        Ok(Some(View { merged, summaries }))
    }

    fn filter(&self, results: &mut Results, registry: &Registry) -> Result<()> {
        let codecs = self.codecs.iter().map(|typed| codec_in(results, registry, typed));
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

/// The names that the user picked. To pick none is to pick all.
struct Chosen(HashSet<String>);

impl Chosen {
    fn new<'a>(
        kind: &str,
        typed: &[String],
        all: impl Iterator<Item = &'a String>,
    ) -> Result<Self> {
        let mut seen = HashSet::new();
        let names = Vec::from_iter(all.map(String::as_str).filter(|name| seen.insert(*name)));
        let found = typed.iter().map(|typed| Ok(find(kind, typed, &names)?.to_owned()));
        found.collect::<Result<_>>().map(Self)
    }

    fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.contains(name)
    }
}

impl Key {
    /// Less is better. Codecs with none, or the same, go by name.
    fn cost(self, summary: &Summary) -> Option<f64> {
        let totals = summary.totals.as_ref()?;
        let seconds = |speed: Option<Speed>| Some(speed?.seconds);
        match self {
            Self::Bpc => Some(totals.mean_bpc),
            Self::Size => Some(totals.weighted_bpc),
            Self::Compress => seconds(totals.compress),
            Self::Decompress => seconds(totals.decompress),
            Self::Memory => {
                Some(totals.compress_peak_bytes.max(totals.decompress_peak_bytes)? as f64)
            }
            Self::Name => None,
        }
    }
}
