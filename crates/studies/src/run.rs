//! What `ltcb run` shows.

use std::collections::HashMap;
use std::io::{self, Write};

use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_report::{Cell, Column, Format, Table, write_tables};
use ltcb_results::Results;
use ltcb_runner::Plan;

use crate::tables::cells::{counted, is_for_scripts};
use crate::tables::{rows, summary, sweeps, worst};

/// Whether a run's output has its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShowRows {
    /// Only the summary.
    Never,
    /// For scripts, and for people unless there are many files.
    IfFew,
    /// However many there are.
    Always,
}

/// Writes a run: rows for scripts, and rows with a summary for people.
///
/// The codecs of each corpus are in this `order`, or else as they were run.
pub fn write_in_order(
    results: &Results,
    order: Option<SortKey>,
    format: Format,
    show_rows: ShowRows,
    leaderboards: &[Table],
    output: &mut dyn Write,
) -> io::Result<()> {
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
            let corpora = summaries.chunk_by(|a, b| a.corpus == b.corpus);
            let grids = corpora.flat_map(|corpus| sweeps::grids(results, corpus, format));
            let mut tables = Vec::from_iter(grids);
            tables.extend(summary::for_people(results, &summaries, format));
            tables.extend_from_slice(leaderboards);
            let tables = with_rows(tables, results, show_rows);
            write_tables(&tables, format, output)
        }
    }
}

/// A few rows go before the summary, so that it is the last on the screen. Many go after it.
fn with_rows(summary: Vec<Table>, results: &Results, show_rows: ShowRows) -> Vec<Table> {
    match (show_rows, worst::has_many_files(results)) {
        (ShowRows::Never, _) => summary,
        (_, false) => [rows::for_people(results), summary].concat(),
        (ShowRows::Always, true) => {
            [summary, worst::tables(results), rows::for_people(results)].concat()
        }
        (ShowRows::IfFew, true) => {
            let mut tables = [summary, worst::tables(results)].concat();
            if let Some(last) = tables.last_mut() {
                last.note(format!("--rows shows all {}.", counted(results.rows.len(), "row")));
            }
            tables
        }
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
    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::text("file", "file"),
        Column::text("codec", "codec"),
        Column::number("original_bytes", "bytes"),
    ]);
    for job in &jobs {
        let input = plan.input(*job);
        let names = [&input.corpus, &input.name, plan.spec(*job).label()].map(Cell::text);
        table.push(names.into_iter().chain([Cell::integer(input.bytes)]).collect());
    }
    table.note(format!("{} to run, {} done already.", counted(jobs.len(), "job"), done.rows.len()));
    table
}
