//! Sends a table to the writer of its format.

use std::io::{self, BufWriter, Write};

use crate::{Format, Table, csv, json, latex, markdown, terminal};

impl Table {
    /// Writes the table and flushes `output`, which needs no buffer of its own.
    pub fn write(&self, format: Format, output: &mut dyn Write) -> io::Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, output);
        match format {
            Format::Table => terminal::write(self, &mut output),
            Format::Markdown => markdown::write(self, &mut output),
            Format::Csv => csv::write(self, &mut output),
            Format::Json => json::write(self, &mut output),
            Format::Latex => latex::write(self, &mut output),
        }?;
        output.flush()
    }
}

/// Writes the tables in turn. As CSV or JSON it writes only the first, so that a script always
/// reads one header or one array.
pub fn write_tables(tables: &[Table], format: Format, output: &mut dyn Write) -> io::Result<()> {
    if matches!(format, Format::Csv | Format::Json) {
        return tables.first().unwrap_or(&Table::new(Vec::new())).write(format, output);
    }
    for (index, table) in tables.iter().enumerate() {
        if index > 0 {
            writeln!(output)?;
        }
        table.write(format, output)?;
    }
    Ok(())
}
