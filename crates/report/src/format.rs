use std::path::Path;
use std::str::FromStr;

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_extensions_ignore_case() {
        assert_eq!(Format::NAMES, FORMATS.map(|(_, name, _)| name));
        assert_eq!("LaTeX".parse(), Ok(Format::Latex));
        assert_eq!(Format::from_extension(Path::new("a.b.MD")), Some(Format::Markdown));
        assert_eq!(Format::from_extension(Path::new("csv")), None);
        assert_eq!(
            "xml".parse::<Format>().unwrap_err().to_string(),
            "`xml` is not a format: use one of table, markdown, csv, json, latex"
        );
    }
}
