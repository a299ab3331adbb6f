//! Figures that others have published, from `results/published/`. None was measured by ltcb.
//! The reasons why ours differ lie beside them.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

macro_rules! built_in {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("LTCB_PUBLISHED"), "/", $name))
    };
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Paper {
    /// Who wrote it, and what it is called.
    pub source: String,
    /// The word that starts the names of its tables.
    pub name: String,
    /// What a heading calls it.
    pub heading: String,
    /// As full a reference as its text allows.
    pub citation: String,
    #[serde(rename = "table")]
    pub tables: Vec<PaperTable>,
}

/// One table, with each figure as it was printed but for its separators.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct PaperTable {
    /// Its name for `ltcb reproduce`.
    pub name: String,
    pub title: String,
    /// What a reader of the figures should know.
    pub note: Option<String>,
    pub columns: Vec<String>,
    /// A row's name, then a figure or an empty string for each column.
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct KnownFile {
    /// The built-in corpus that has it.
    pub corpus: String,
    pub name: String,
    pub bytes: u64,
    /// Its MD5, the one checksum that is known for all.
    pub md5: String,
}

/// The main table of the Large Text Compression Benchmark.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct MainTable {
    /// Whose benchmark it is.
    pub source: String,
    pub address: String,
    /// The day of the page's last update, when these rows were taken.
    pub date: String,
    pub enwik8_sha256: String,
    pub enwik9_sha256: String,
    /// In the page's order, which is the benchmark's rank.
    pub rows: Vec<MainTableRow>,
}

/// One program in the [`MainTable`]. Times and memory are as printed, with `~` before a rough figure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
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

pub fn papers() -> Result<Vec<Paper>> {
    let papers = [
        built_in!("arnold-bell.toml"),
        built_in!("glza.toml"),
        built_in!("mahoney.toml"),
        built_in!("preprocessing.toml"),
    ];
    papers.into_iter().map(parse).collect()
}

/// The files of the papers' tables that can be told by a checksum.
pub fn files() -> Result<Vec<KnownFile>> {
    Ok(parse::<List<_>>(built_in!("files.toml"))?.items)
}

pub fn main_table() -> Result<MainTable> {
    parse(built_in!("benchmark.toml"))
}

#[derive(Deserialize)]
struct List<T> {
    #[serde(alias = "files", alias = "programs", alias = "reason")]
    items: Vec<T>,
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        Error::Failed(format!("the built-in published figures are damaged: {error}"))
    })
}

/// The cause of the differences in some cells. `reasons.toml` explains the fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reason {
    pub tables: String,
    pub programs: Vec<String>,
    #[serde(default)]
    pub rows: Vec<String>,
    #[serde(default)]
    pub slip: bool,
    pub cause: String,
}

/// Why our figures differ from the papers', as far as that is known.
pub fn reasons() -> Result<Vec<Reason>> {
    Ok(parse::<List<_>>(built_in!("reasons.toml"))?.items)
}

/// A program of the papers, and a spec for it. `programs.toml` explains the fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    pub names: Vec<String>,
    pub spec: String,
    #[serde(default)]
    pub same: bool,
}

pub fn programs() -> Result<Vec<Program>> {
    Ok(parse::<List<_>>(built_in!("programs.toml"))?.items)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tables() -> Vec<PaperTable> {
        papers().unwrap().into_iter().flat_map(|paper| paper.tables).collect()
    }

    #[test]
    fn every_row_is_as_wide_as_its_table() {
        for table in tables() {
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

        let gzip = rows.iter().find(|row| row.program == "gzip 1.3.5").unwrap();
        let sizes = (gzip.enwik8, gzip.enwik9, gzip.decompressor);
        assert_eq!(sizes, (Some(36_445_248), 322_591_995, 38_801));
        assert_eq!(rows.iter().filter(|row| row.enwik8.is_none()).count(), 19);
    }

    /// A mistake in copying would show here.
    #[test]
    fn the_printed_averages_follow_from_the_printed_rows() {
        for name in ["arnold-bell-5", "glza-calgary", "glza-canterbury", "glza-silesia"] {
            let PaperTable { rows, columns, .. } =
                tables().into_iter().find(|t| t.name == name).unwrap();
            let count = rows.iter().position(|row| row[0] == "Average").unwrap();
            for column in 1..=columns.len() {
                let figure = |row: &Vec<String>| row[column].parse::<f64>().unwrap();
                let mean = rows[..count].iter().map(figure).sum::<f64>() / count as f64;
                assert!((mean - figure(&rows[count])).abs() < 0.011, "{name}, {column}: {mean}");
            }
        }
    }

    #[test]
    fn every_reason_is_about_cells_that_exist() {
        let tables = tables();
        for Reason { tables: start, programs, rows, .. } in reasons().unwrap() {
            let tables = tables.iter().filter(|table| table.name.starts_with(&start));
            let row_names = Vec::from_iter(tables.clone().flat_map(|t| &t.rows).map(|r| &r[0]));
            let names = Vec::from_iter(tables.flat_map(|t| &t.columns).chain(row_names.clone()));
            let is_named = programs.iter().all(|program| names.contains(&program));
            assert!(start == "preprocessing-2" || is_named, "{start}: {programs:?}");
            for row in &rows {
                assert!(row_names.iter().any(|name| name.eq_ignore_ascii_case(row)), "{row}");
            }
        }
    }
}
