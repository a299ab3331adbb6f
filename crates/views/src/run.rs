//! What `ltcb run` shows.

use std::io::{self, Write};

use ltcb_analysis::summarize;
use ltcb_report::{Cell, Column, Format, Table, write_tables};
use ltcb_results::Results;
use ltcb_runner::Plan;

use crate::cells::{counted, is_for_scripts};
use crate::{rows, summary};

/// Writes a run: rows for scripts, and rows with a summary for people.
pub fn write(
    results: &Results,
    format: Format,
    summary_only: bool,
    leaderboards: &[Table],
    output: &mut dyn Write,
) -> io::Result<()> {
    let summaries = summarize(results);
    match format {
        _ if summary_only && is_for_scripts(format) => {
            summary::for_scripts(results, &summaries).write(format, output)
        }
        Format::Json => results.write(output),
        Format::Csv => rows::for_scripts(results).write(format, output),
        _ => {
            let mut tables = if summary_only { Vec::new() } else { rows::for_people(results) };
            tables.extend(summary::for_people(results, &summaries));
            tables.extend_from_slice(leaderboards);
            write_tables(&tables, format, output)
        }
    }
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
