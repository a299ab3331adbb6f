//! What `ltcb run` shows.

use std::collections::HashMap;
use std::io::{self, Write};

use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_report::{Cell, Column, Format, Table, write_tables};
use ltcb_results::Results;
use ltcb_runner::Plan;

use crate::cells::{counted, is_for_scripts};
use crate::{rows, summary, sweeps};

/// Writes a run: rows for scripts, and rows with a summary for people.
///
/// The codecs of each corpus are in this `order`, or else as they were run.
pub fn write_in_order(
    results: &Results,
    order: Option<SortKey>,
    format: Format,
    summary_only: bool,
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
        _ if summary_only && is_for_scripts(format) => {
            summary::for_scripts(results, &summaries).write(format, output)
        }
        Format::Json => results.write(output),
        Format::Csv => rows::for_scripts(results).write(format, output),
        _ => {
            let mut tables = if summary_only { Vec::new() } else { rows::for_people(results) };
            let corpora = summaries.chunk_by(|a, b| a.corpus == b.corpus);
            tables.extend(corpora.flat_map(|corpus| sweeps::grids(results, corpus, format)));
            tables.extend(summary::for_people(results, &summaries));
            tables.extend_from_slice(leaderboards);
            write_tables(&tables, format, output)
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
