//! Figures that others have published, from `results/published/`. None was measured by ltcb.

use serde::Deserialize;
use serde::de::DeserializeOwned;

macro_rules! built_in {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("LTCB_PUBLISHED"), "/", $name))
    };
}

const PAPERS: [&str; 4] = [
    built_in!("arnold-bell.toml"),
    built_in!("glza.toml"),
    built_in!("mahoney.toml"),
    built_in!("preprocessing.toml"),
];

/// The built-in figures cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the built-in published figures are damaged: {0}")]
pub struct Damaged(String);

/// The tables of one paper.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Paper {
    /// Who wrote it, and what it is called.
    pub source: String,
    /// Its tables, in order.
    #[serde(rename = "table")]
    pub tables: Vec<PaperTable>,
}

/// One table, with each figure as it was printed but for its separators.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct PaperTable {
    /// Its name for `ltcb reproduce`.
    pub name: String,
    /// What it shows.
    pub title: String,
    /// What a reader of the figures should know.
    pub note: Option<String>,
    /// The headings of the figures.
    pub columns: Vec<String>,
    /// A row's name, then a figure or an empty string for each column.
    pub rows: Vec<Vec<String>>,
}

/// A file that published figures are about.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct KnownFile {
    /// The built-in corpus that has it.
    pub corpus: String,
    /// Its name there.
    pub name: String,
    /// Its size.
    pub bytes: u64,
    /// Its MD5, the one checksum that is known for all.
    pub md5: String,
}

/// Some rows of the Large Text Compression Benchmark.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Benchmark {
    /// Whose benchmark it is.
    pub source: String,
    /// The SHA-256 of enwik8.
    pub enwik8_sha256: String,
    /// The SHA-256 of enwik9.
    pub enwik9_sha256: String,
    /// The programs.
    pub entries: Vec<Entry>,
}

/// One program's published sizes, in bytes.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// Its name and version.
    pub program: String,
    /// enwik8, compressed.
    pub enwik8: u64,
    /// enwik9, compressed.
    pub enwik9: u64,
    /// The zipped decompressor.
    pub decompressor: u64,
    /// Where the figures were read.
    pub source: String,
}

/// The four papers.
pub fn papers() -> Result<Vec<Paper>, Damaged> {
    PAPERS.into_iter().map(parse).collect()
}

/// The files of the papers' tables that can be told by a checksum.
pub fn files() -> Result<Vec<KnownFile>, Damaged> {
    #[derive(Deserialize)]
    struct List {
        files: Vec<KnownFile>,
    }
    parse(built_in!("files.toml")).map(|list: List| list.files)
}

/// The benchmark's rows.
pub fn benchmark() -> Result<Benchmark, Damaged> {
    parse(built_in!("benchmark.toml"))
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Damaged> {
    toml::from_str(text).map_err(|error| Damaged(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(name: &str) -> PaperTable {
        let mut tables = papers().unwrap().into_iter().flat_map(|paper| paper.tables);
        tables.find(|table| table.name == name).unwrap()
    }

    #[test]
    fn every_row_is_as_wide_as_its_table() {
        for table in papers().unwrap().iter().flat_map(|paper| &paper.tables) {
            assert!(table.rows.iter().all(|row| row.len() == 1 + table.columns.len()), "{table:?}");
        }
    }

    /// A mistake in copying would show here.
    #[test]
    fn the_printed_averages_follow_from_the_printed_rows() {
        for name in ["arnold-bell-5", "glza-calgary", "glza-canterbury", "glza-silesia"] {
            let PaperTable { rows, columns, .. } = table(name);
            let count = rows.iter().position(|row| row[0] == "Average").unwrap();
            for column in 1..=columns.len() {
                let figure = |row: &Vec<String>| row[column].parse::<f64>().unwrap();
                let mean = rows[..count].iter().map(figure).sum::<f64>() / count as f64;
                assert!((mean - figure(&rows[count])).abs() < 0.011, "{name}, {column}: {mean}");
            }
        }
    }
}
