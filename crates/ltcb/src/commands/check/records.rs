//! What a check leaves for a pull request, a dashboard and a history.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use ltcb_analysis::{Summary, summarize};
use ltcb_report::Format;
use ltcb_results::{History, Reading, Results};
use ltcb_studies::check::tables::smaller_is_better;

use crate::exit::usage;
use crate::output::Output;

#[derive(clap::Args)]
pub struct RecordOptions {
    /// Write a markdown summary, for a pull request
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Write mean bpc in github-action-benchmark's customSmallerIsBetter form
    #[arg(long, value_name = "FILE")]
    benchmark_json: Option<PathBuf>,
    /// Add a line for this commit, which `report --history` plots
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// The commit's name in the history [default: GITHUB_SHA, or else git's HEAD]
    #[arg(long, value_name = "NAME", requires = "history")]
    commit: Option<String>,
}

pub struct Records {
    summary: Option<Output>,
    benchmark: Option<Output>,
    history: Option<(Output, History, String)>,
}

impl RecordOptions {
    /// Fails now, before any long work, if a file cannot be written.
    pub fn open(&self) -> Result<Records> {
        let create = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| Output::create(path, true)).transpose()
        };
        let history = self.history.as_ref().map(|path| {
            let output = Output::create(path, true)?;
            let earlier = output.file().filter(|file| file.exists()).map(|_| History::read(path));
            anyhow::Ok((output, earlier.transpose()?.unwrap_or_default(), self.commit()?))
        });
        Ok(Records {
            summary: create(&self.summary)?,
            benchmark: create(&self.benchmark_json)?,
            history: history.transpose()?,
        })
    }

    fn commit(&self) -> Result<String> {
        let head = || {
            let git = Command::new("git").args(["rev-parse", "--verify", "HEAD"]).output().ok()?;
            git.status.success().then(|| String::from_utf8_lossy(&git.stdout).trim().to_owned())
        };
        let from_ci = || env::var("GITHUB_SHA").ok().filter(|name| !name.is_empty());
        let commit = self.commit.clone().or_else(from_ci).or_else(head);
        commit.ok_or_else(|| usage("git knows of no commit here: name one with --commit"))
    }
}

impl Records {
    pub fn has_earlier_commits(&self) -> bool {
        self.history.as_ref().is_some_and(|(_, history, _)| !history.commits.is_empty())
    }

    pub fn write(self, results: &Results, summary: &str) -> Result<()> {
        if let Some(output) = self.summary {
            output.fill(|file| file.write_all(summary.as_bytes()))?;
        }
        let reading = |summary: Summary| {
            Some(Reading::new(summary.corpus, summary.codec, summary.totals?.mean_bpc))
        };
        let readings = Vec::from_iter(summarize(results).into_iter().filter_map(reading));
        if let Some(output) = self.benchmark {
            output.fill(|file| smaller_is_better(&readings).write(Format::Json, file))?;
        }
        if let Some((output, mut history, commit)) = self.history {
            let date = results.run.date.clone();
            if let Some(file) = output.file() {
                return Ok(History::record_in(file, commit, date, readings)?);
            }
            history.record(commit, date, readings);
            output.fill(|file| history.write(file))?;
        }
        Ok(())
    }
}
