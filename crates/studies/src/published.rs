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
    /// The word that starts the names of its tables.
    pub name: String,
    /// What a heading calls it.
    pub heading: String,
    /// As full a reference as its text allows.
    pub citation: String,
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

/// The main table of the Large Text Compression Benchmark.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct MainTable {
    /// Whose benchmark it is.
    pub source: String,
    /// Where its page is.
    pub address: String,
    /// The day of the page's last update, when these rows were taken.
    pub date: String,
    pub(crate) enwik8_sha256: String,
    pub(crate) enwik9_sha256: String,
    /// In the page's order, which is the benchmark's rank.
    pub rows: Vec<MainTableRow>,
}

/// One program in the [`MainTable`]. Times and memory are as printed, with `~` before a rough figure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MainTableRow {
    /// Its name and version.
    pub program: String,
    /// What it was run with.
    pub options: Option<String>,
    /// The bytes of enwik8, compressed. Some programs can only compress enwik9.
    pub enwik8: Option<u64>,
    /// The bytes of enwik9, compressed.
    pub enwik9: u64,
    /// The bytes of the zipped decompressor, or 0 if the archive extracts itself.
    pub decompressor: u64,
    /// The printed total, where that is not the sum of the last two.
    pub total: Option<u64>,
    /// Nanoseconds per byte to compress.
    pub compress: Option<String>,
    /// Nanoseconds per byte to decompress.
    pub decompress: Option<String>,
    /// Megabytes of memory.
    pub memory: Option<String>,
    /// The kind of algorithm, such as `CM` or `LZ77`.
    pub algorithm: Option<String>,
    /// Whether a short table shows it anyway, for the reader to judge the others by.
    #[serde(default)]
    pub well_known: bool,
}

/// The rows of the [`MainTable`] that have a size for enwik8.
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

/// The whole benchmark.
pub fn main_table() -> Result<MainTable, Damaged> {
    parse(built_in!("benchmark.toml"))
}

/// The benchmark's rows that have both sizes. [`main_table`] has them all.
pub fn benchmark() -> Result<Benchmark, Damaged> {
    let MainTable { source, date, enwik8_sha256, enwik9_sha256, rows, .. } = main_table()?;
    let entries = rows.into_iter().filter_map(|row| {
        Some(Entry {
            program: row.program,
            enwik8: row.enwik8?,
            enwik9: row.enwik9,
            decompressor: row.decompressor,
            source: format!("its page of {date}"),
        })
    });
    Ok(Benchmark { entries: entries.collect(), source, enwik8_sha256, enwik9_sha256 })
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

    #[test]
    fn the_benchmark_is_whole_and_in_the_order_of_its_totals() {
        let rows = main_table().unwrap().rows;
        let total = |row: &MainTableRow| row.total.unwrap_or(row.enwik9 + row.decompressor);
        assert_eq!((rows.len(), total(&rows[0])), (238, 89_346_392));
        let out_of_order = rows.windows(2).filter(|pair| total(&pair[0]) > total(&pair[1]));
        assert_eq!(Vec::from_iter(out_of_order.map(|pair| &pair[0].program)), ["flashzip 1.0.0"]);
        for row in &rows {
            assert_ne!(row.total, Some(row.enwik9 + row.decompressor), "{row:?}");
            for figure in [&row.compress, &row.decompress, &row.memory].into_iter().flatten() {
                assert!(figure.trim_start_matches('~').parse::<f64>().is_ok(), "{row:?}");
            }
        }
    }

    #[test]
    fn a_row_with_no_size_for_enwik8_is_no_entry() {
        let entries = benchmark().unwrap().entries;
        let gzip = entries.iter().find(|entry| entry.program == "gzip 1.3.5").unwrap();
        assert_eq!(
            [gzip.enwik8, gzip.enwik9, gzip.decompressor],
            [36_445_248, 322_591_995, 38_801]
        );
        assert_eq!(entries.len(), 238 - 19);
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
