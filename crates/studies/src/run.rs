//! What `ltcb run` refuses beforehand, and what it shows.

use std::collections::HashMap;
use std::io::{self, Write};

use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_corpus::Manifest;
use ltcb_report::{Format, Note, Screen, Table};
use ltcb_results::{Results, RunDescription};
use ltcb_runner::{Harness, Plan};

use crate::error::{Error, Result};
use crate::tables::summary::Extent;
use crate::tables::{Columns, conclusion, counted, is_for_scripts, rows, summary, sweeps, worst};

/// Whether a run's output has its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShowRows {
    /// Only the summary.
    Never,
    /// People get only the summary.
    ForScripts,
    /// People get them before the summary.
    Always,
}

/// How a run is shown.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Of the codecs of each corpus. With none, they are as they were run.
    pub order: Option<SortKey>,
    /// How it is written.
    pub format: Format,
    /// Whether it has its rows.
    pub show_rows: ShowRows,
    /// In any format for people, the summary has all its columns only if this is wide.
    pub screen: Screen,
}

impl Layout {
    /// Writes a run. People get the `leaderboards` before its summary, so that the answer is last.
    pub fn write(
        self,
        results: &Results,
        leaderboards: &[Table],
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let Self { order, format, show_rows, screen } = self;
        let mut summaries = summarize(results);
        let sorted = order.map(|key| {
            key.sort(&mut summaries);
            with_rows_in_order(results, &summaries)
        });
        let results = sorted.as_ref().unwrap_or(results);
        match format {
            _ if show_rows == ShowRows::Never && is_for_scripts(format) => {
                summary::for_scripts(results, &summaries).write(format, output)
            }
            Format::Json => results.write(output),
            Format::Csv => rows::for_scripts(results).write(format, output),
            _ => {
                let mut tables = Vec::new();
                if show_rows == ShowRows::Always {
                    tables = rows::for_people(results, format);
                    if worst::has_many_files(results) {
                        tables.extend(worst::tables(results));
                    }
                }
                let corpora = summaries.chunk_by(|a, b| a.corpus == b.corpus);
                tables.extend(corpora.flat_map(|corpus| sweeps::grids(results, corpus, format)));
                tables.extend_from_slice(leaderboards);
                tables.extend(self.summary(results, &summaries));
                screen.write(&tables, format, output)
            }
        }
    }

    /// Each table has its failures, and ends in its answer.
    fn summary(self, results: &Results, summaries: &[Summary]) -> Vec<Table> {
        let extent = if self.screen.is_wide { Extent::Whole } else { Extent::Brief };
        let mut tables = summary::for_people(results, summaries, self.format, extent);
        for (table, group) in tables.iter_mut().zip(summary::groups(results, summaries)) {
            for codecs in group.chunk_by(|a, b| a.corpus == b.corpus) {
                let rows = results.rows.iter().filter(|row| row.corpus == codecs[0].corpus);
                let answer = conclusion::in_words(results, codecs).into_iter().map(Note::answer);
                worst::failures(rows).into_iter().chain(answer).for_each(|note| table.note(note));
            }
        }
        if let Some(last) = tables.last_mut().filter(|_| extent == Extent::Brief) {
            last.note(Note::legend(&[], "").with_advice(match self.show_rows {
                ShowRows::Always => "--wide shows more.",
                _ => "--rows and --wide show more.",
            }));
        }
        tables
    }
}

/// `results` with the rows of each file in the order of `summaries`.
fn with_rows_in_order(results: &Results, summaries: &[Summary]) -> Results {
    let ranks: HashMap<_, _> = summaries.iter().map(|s| (&*s.corpus, &*s.codec)).zip(0..).collect();
    let mut results = results.clone();
    for rows in results.rows.chunk_by_mut(|a, b| (&a.corpus, &a.file) == (&b.corpus, &b.file)) {
        rows.sort_by_key(|row| ranks.get(&(&*row.corpus, &*row.codec)).copied().unwrap_or(0_usize));
    }
    results
}

/// The jobs of `plan` that `done` has no row for.
pub fn remaining_jobs(plan: &Plan, done: &Results) -> Table {
    let jobs = plan.missing(done);
    let mut table = Columns::of(&jobs);
    table.text("corpus", "corpus", |job| &plan.input(*job).corpus);
    table.text("file", "file", |job| &plan.input(*job).name);
    table.text("codec", "codec", |job| plan.spec(*job).label());
    table.number("original_bytes", "bytes", |job| plan.input(*job).bytes);
    let note = format!("{} to run, {} done already.", counted(jobs.len(), "job"), done.rows.len());
    table.finish().with_notes([note])
}

/// Fails if a file is over the limit of every codec, before any is downloaded or hashed. A file
/// that some codec takes gets a failed row from each of the others.
pub fn refuse_oversized_files(harness: Harness, description: &RunDescription) -> Result<()> {
    let Some(limit) = harness.registry.largest_file(description) else { return Ok(()) };
    // A corpus that cannot be found is reported when it is fetched.
    let mut manifests = description.corpora.iter().filter_map(|name| Manifest::find(name).ok());
    let member = manifests.find_map(|manifest| {
        let member = manifest.members().iter().find(|member| member.bytes() > limit)?;
        Some(format!("{}/{}", manifest.name(), member.name()))
    });
    let file = || {
        let files = harness.list(description, None).ok()?.files;
        Some(files.iter().find(|file| file.bytes > limit)?.path.display().to_string())
    };
    let Some(name) = member.or_else(file) else { return Ok(()) };
    Err(Error::Failed(format!(
        "{name} is over the limit of every codec of this run, {limit} bytes at most: \
         leave it out, or use --block-size"
    )))
}
