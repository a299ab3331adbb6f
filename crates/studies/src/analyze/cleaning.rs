//! Clean text against raw: the paper's t8/e8 and f9/e9, and the error of one as a guess at the other.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Table};
use ltcb_results::{CodecInfo, Comparability, FileInfo, Mismatch, Quantity, Results};

use crate::error::{Error, Result};
use crate::tables::Columns;

/// Something about a raw text, and the same about its clean text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Pair<T> {
    /// Of enwik9 or enwik8, in the paper.
    raw: T,
    /// Of fil9 or text8.
    clean: T,
}

/// One file by one codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Size {
    original_bytes: u64,
    compressed_bytes: u64,
}

/// One row of the paper's table. A size is `None` unless its row is ok.
struct Cleaning {
    codec: String,
    whole: Pair<Option<Size>>,
    prefix: Pair<Option<Size>>,
}

impl Size {
    /// The compression ratio, compressed over original. An empty file has none.
    fn ratio(self) -> Option<f64> {
        (self.original_bytes > 0).then(|| self.compressed_bytes as f64 / self.original_bytes as f64)
    }
}

impl Pair<Option<Size>> {
    /// The clean text's compression ratio over the raw text's: t8/e8 or f9/e9.
    fn clean_over_raw(self) -> Option<f64> {
        Some(self.clean?.ratio()? / self.raw?.ratio()?).filter(|ratio| ratio.is_finite())
    }
}

impl Cleaning {
    /// t8/e8 - f9/e9. Below zero, the prefixes make clean text look smaller than it is.
    fn error(&self) -> Option<f64> {
        Some(self.prefix.clean_over_raw()? - self.whole.clean_over_raw()?)
    }
}

/// The table and the plot of `runs`. `named` has the raw and the clean file of the whole texts, and
/// then of their prefixes. If it has neither, they are the paper's.
pub fn compare(runs: &[Results], named: [Option<&[String; 2]>; 2]) -> Result<(Table, Figure)> {
    let named = named.map(|names| names.map(|[raw, clean]| Pair { raw: &**raw, clean: &**clean }));
    let papers =
        [("enwik9", "fil9"), ("enwik8", "text8")].map(|(raw, clean)| Some(Pair { raw, clean }));
    let [whole, prefix] = if named == [None; 2] { papers } else { named };
    let rows = cleaning(runs, whole, prefix)?;
    let has_whole = rows.iter().any(|row| row.whole.clean_over_raw().is_some());
    let has_prefix = rows.iter().any(|row| row.prefix.clean_over_raw().is_some());
    // Of the paper's pairs, one is enough.
    let is_needed = named != [None; 2] || !(has_whole || has_prefix);
    for (pair, has_results) in [(whole, has_whole), (prefix, has_prefix)] {
        if let Some(Pair { raw, clean }) = pair.filter(|_| is_needed && !has_results) {
            return Err(Error::Request(format!(
                "no codec has results for both `{raw}` and `{clean}`: name the files with --whole and --prefixes"
            )));
        }
    }
    Ok((table(&rows, whole, prefix), figure(&rows, whole, prefix)))
}

/// A row for each codec that has a size for any of the files, which are named `FILE` or
/// `CORPUS:FILE`. Codecs that differ in parameters or version stay apart, and a later run's size
/// wins.
fn cleaning(
    runs: &[Results],
    whole: Option<Pair<&str>>,
    prefix: Option<Pair<&str>>,
) -> Result<Vec<Cleaning>> {
    let refuse = |why: String| Err(Error::Request(why));
    for [earlier, later] in runs.array_windows() {
        match earlier.conditions().compare(&later.conditions(), Quantity::Sizes) {
            Comparability::No(Mismatch::BlockSize(_)) => {
                return refuse("the runs have different block sizes".into());
            }
            Comparability::No(mismatch) => return refuse(format!("the runs have {mismatch}")),
            Comparability::Yes | Comparability::WithCaveat(_) => {}
        }
    }
    for name in [whole, prefix].into_iter().flatten().flat_map(|pair| [pair.raw, pair.clean]) {
        let files = runs.iter().flat_map(|run| &run.files);
        let named: Vec<&FileInfo> = files.filter(|file| is_called(file.key(), name)).collect();
        if named.iter().any(|file| file.sha256 != named[0].sha256) {
            return refuse(format!("different files are called `{name}`: name one as CORPUS:FILE"));
        }
    }
    let mut codecs: Vec<&CodecInfo> = Vec::new();
    for codec in runs.iter().flat_map(|run| &run.codecs) {
        if !codecs.iter().any(|known| is_same(known, codec)) {
            codecs.push(codec);
        }
    }
    let row = |codec: &&CodecInfo| {
        let sizes = |names: Option<Pair<&str>>| Pair {
            raw: names.and_then(|names| size(runs, codec, names.raw)),
            clean: names.and_then(|names| size(runs, codec, names.clean)),
        };
        let mut label = codec.codec.clone();
        if codecs.iter().filter(|other| other.codec == label).count() > 1 {
            label = format!("{label} ({})", codec.version);
        }
        Cleaning { codec: label, whole: sizes(whole), prefix: sizes(prefix) }
    };
    let has_size = |pair: Pair<Option<Size>>| pair.raw.or(pair.clean).is_some();
    Ok(codecs.iter().map(row).filter(|row| has_size(row.whole) || has_size(row.prefix)).collect())
}

fn size(runs: &[Results], codec: &CodecInfo, name: &str) -> Option<Size> {
    let row = runs.iter().rev().find_map(|run| {
        let label = &run.codecs.iter().find(|other| is_same(other, codec))?.codec;
        run.rows.iter().find(|row| row.codec == *label && is_called((&row.corpus, &row.file), name))
    })?;
    Some(Size { original_bytes: row.original_bytes, compressed_bytes: row.compressed_bytes? })
}

fn is_same(a: &CodecInfo, b: &CodecInfo) -> bool {
    (&a.spec, &a.version, &a.program) == (&b.spec, &b.version, &b.program)
}

fn is_called((corpus, file): (&str, &str), name: &str) -> bool {
    name == file || name.strip_prefix(corpus).and_then(|rest| rest.strip_prefix(':')) == Some(file)
}

const TITLE: &str = "Clean text against raw";

fn quotient(pair: Option<Pair<&str>>) -> String {
    pair.map_or("-".into(), |Pair { raw, clean }| format!("{clean}/{raw}"))
}

/// A line for each codec. `whole` and `prefix` name the files.
fn table(rows: &[Cleaning], whole: Option<Pair<&str>>, prefix: Option<Pair<&str>>) -> Table {
    let decimal = |value: Option<f64>| Some(Cell::decimal(value?, 4));
    let mut table = Columns::of(rows);
    table.text("codec", "codec", |row| &row.codec);
    for (part, names) in [("prefix", prefix), ("whole", whole)] {
        let sizes = |row: &Cleaning| if part == "whole" { row.whole } else { row.prefix };
        let Pair { raw, clean } = names.unwrap_or(Pair { raw: "-", clean: "-" });
        table.number(&format!("{part}_clean_bytes"), clean, |row| {
            Some(sizes(row).clean?.compressed_bytes)
        });
        table.number(&format!("{part}_raw_bytes"), raw, |row| {
            Some(sizes(row).raw?.compressed_bytes)
        });
        table.number(&format!("{part}_clean_over_raw"), &quotient(names), |row| {
            decimal(sizes(row).clean_over_raw())
        });
    }
    table.number("error", "error", |row| decimal(row.error()));
    let mut table = table.finish().with_title(TITLE);
    table.note(
        "Quotients are of compression ratios. The error is the prefixes' less the whole texts'.",
    );
    table
}

/// A point for each codec and pair of files.
fn figure(rows: &[Cleaning], whole: Option<Pair<&str>>, prefix: Option<Pair<&str>>) -> Figure {
    let x = Axis::linear("Raw text's ratio", "compressed / original");
    let y = Axis::linear("Clean text's ratio over raw text's", "");
    let mut panel = Panel::new("", x, y).horizontal(1.0, "");
    for (pair, points) in
        [(whole, points(rows, |row| row.whole)), (prefix, points(rows, |row| row.prefix))]
    {
        if !points.is_empty() {
            panel = panel.with(Series::points(quotient(pair), points.iter().map(|(at, _)| *at)));
            panel = points.into_iter().fold(panel, |panel, (at, codec)| panel.label(at, codec));
        }
    }
    Figure::new(TITLE, vec![panel])
}

/// The place and the label of each codec that has both of the sizes that `sizes` picks.
fn points(
    rows: &[Cleaning],
    sizes: fn(&Cleaning) -> Pair<Option<Size>>,
) -> Vec<((f64, f64), &str)> {
    let place = |pair: Pair<Option<Size>>| Some((pair.raw?.ratio()?, pair.clean_over_raw()?));
    rows.iter().filter_map(|row| Some((place(sizes(row))?, &*row.codec))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_sizes_give_its_row_for_ppmd() {
        let size =
            |original_bytes, compressed_bytes| Some(Size { original_bytes, compressed_bytes });
        let row = Cleaning {
            codec: "ppmd J".into(),
            whole: Pair {
                raw: size(1_000_000_000, 183_964_915),
                clean: size(713_069_767, 127_644_785),
            },
            prefix: Pair {
                raw: size(100_000_000, 21_388_296),
                clean: size(100_000_000, 20_029_751),
            },
        };
        let figures = [row.prefix.clean_over_raw(), row.whole.clean_over_raw(), row.error()];
        assert_eq!(figures.map(|f| format!("{:.4}", f.unwrap())), ["0.9365", "0.9731", "-0.0366"]);
    }
}
