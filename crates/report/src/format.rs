//! The formats of a table, and what sends it to the writer of each.

use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

use crate::{Table, latex, markdown, scripts, terminal};

/// A way to write a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Aligned plain text, for a terminal.
    Table,
    /// A GitHub-flavoured pipe table.
    Markdown,
    /// A header of column keys, then one record a row.
    Csv,
    /// An array with one object a row.
    Json,
    /// A `tabular` for the booktabs package, or several if one would not fit a page.
    Latex,
}

/// Each format with its name and its file extension.
const FORMATS: [(Format, &str, &str); 5] = [
    (Format::Table, "table", "txt"),
    (Format::Markdown, "markdown", "md"),
    (Format::Csv, "csv", "csv"),
    (Format::Json, "json", "json"),
    (Format::Latex, "latex", "tex"),
];

impl Format {
    /// The names that [`FromStr`] reads.
    pub const NAMES: &[&str] = &["table", "markdown", "csv", "json", "latex"];

    /// The format of a file whose name ends in `.txt`, `.md`, `.csv`, `.json` or `.tex`.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let given = path.extension()?;
        let found = FORMATS.iter().find(|(_, _, extension)| given.eq_ignore_ascii_case(extension));
        found.map(|(format, ..)| *format)
    }
}

/// A name that is not one of [`Format::NAMES`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not a format: use one of {}", crate::printable(.0), Format::NAMES.join(", "))]
pub struct UnknownFormat(String);

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(given: &str) -> Result<Self, UnknownFormat> {
        let found = FORMATS.iter().find(|(_, name, _)| given.eq_ignore_ascii_case(name));
        found.map(|(format, ..)| *format).ok_or_else(|| UnknownFormat(given.to_owned()))
    }
}

impl Table {
    /// Writes the table and flushes `output`, which needs no buffer of its own.
    pub fn write(&self, format: Format, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(&match format {
            Format::Table => terminal::text(self).into_bytes(),
            Format::Markdown => markdown::text(self).into_bytes(),
            Format::Csv => scripts::csv(self)?,
            Format::Json => scripts::json(self).into_bytes(),
            Format::Latex => latex::text(self).into_bytes(),
        })?;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_extensions_ignore_case() {
        assert_eq!(Format::NAMES, FORMATS.map(|(_, name, _)| name));
        assert_eq!("LaTeX".parse(), Ok(Format::Latex));
        assert_eq!(Format::from_extension(Path::new("a.b.MD")), Some(Format::Markdown));
        assert_eq!(Format::from_extension(Path::new("csv")), None);
        let error = "xml".parse::<Format>().unwrap_err().to_string();
        assert_eq!(error, "`xml` is not a format: use one of table, markdown, csv, json, latex");
    }
}
