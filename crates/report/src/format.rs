//! The formats of a table, and what sends it to the writer of each.

use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

use crate::{Screen, Table, latex, markdown, scripts};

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
        write_tables(std::slice::from_ref(self), format, output)
    }
}

/// [Writes the tables](Screen::write) for a file or a pipe.
pub fn write_tables(tables: &[Table], format: Format, output: &mut dyn Write) -> io::Result<()> {
    Screen::default().write(tables, format, output)
}

impl Screen {
    /// Writes the tables in turn, and flushes `output`. As CSV or JSON it writes only the first, so
    /// that a script always reads one header or one array.
    pub fn write(self, tables: &[Table], format: Format, output: &mut dyn Write) -> io::Result<()> {
        let empty = Table::new(Vec::new());
        let first = tables.first().unwrap_or(&empty);
        let each = |text: &dyn Fn(&Table) -> String| {
            let texts = tables.iter().map(text).filter(|text| !text.is_empty());
            Vec::from_iter(texts).join("\n").into_bytes()
        };
        output.write_all(&match format {
            Format::Table => each(&|table| self.text(table)),
            Format::Markdown => each(&markdown::text),
            Format::Latex => each(&latex::text),
            Format::Csv => scripts::csv(first)?,
            Format::Json => scripts::json(first).into_bytes(),
        })?;
        output.flush()
    }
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
