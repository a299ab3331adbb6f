//! Results as tables.

pub mod cells;
pub mod leaderboard;
pub mod rows;
pub mod summary;

use std::io::{self, Write};

use ltcb_analysis::summarize;
use ltcb_report::{Format, Table, write_tables};
use ltcb_runner::Results;
pub use rows::DIRECTIONS;

/// Writes a run: rows for scripts, and rows with a summary for people.
pub fn write_run(
    results: &Results,
    format: Format,
    summary_only: bool,
    leaderboards: &[Table],
    output: &mut dyn Write,
) -> io::Result<()> {
    let summaries = summarize(results);
    match format {
        _ if summary_only && is_for_scripts(format) => {
            summary::for_scripts(&summaries).write(format, output)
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

pub fn is_for_scripts(format: Format) -> bool {
    matches!(format, Format::Csv | Format::Json)
}

/// `1 file`, or `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
