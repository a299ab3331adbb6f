//! Results as tables.

pub mod cells;
mod rows;
mod summary;

use std::io::{self, Write};

use ltcb_report::{Format, write_tables};
use ltcb_runner::Results;

/// Writes a run: rows for scripts, and rows with a summary for people.
pub fn write_run(
    results: &Results,
    format: Format,
    summary_only: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    match format {
        _ if summary_only && is_for_scripts(format) => {
            summary::for_scripts(results).write(format, output)
        }
        _ if summary_only => write_tables(&summary::for_people(results), format, output),
        Format::Json => results.write(output),
        Format::Csv => rows::for_scripts(results).write(format, output),
        _ => {
            let mut tables = rows::for_people(results);
            tables.extend(summary::for_people(results));
            write_tables(&tables, format, output)
        }
    }
}

fn is_for_scripts(format: Format) -> bool {
    matches!(format, Format::Csv | Format::Json)
}
