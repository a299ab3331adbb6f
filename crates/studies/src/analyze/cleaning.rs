//! Clean text against raw: the paper's t8/e8 and f9/e9, and the error of one as a guess at the other.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Table};
use ltcb_results::{CodecInfo, Comparability, FileInfo, Mismatch, Quantity, Results, Row};

use crate::error::{Error, Result};
use crate::tables::Columns;

const TITLE: &str = "Clean text against raw";

/// The names of a raw text and of its clean text, such as enwik9 and fil9.
type Names<'a> = Option<[&'a str; 2]>;

/// One codec's ok rows on a raw text and on its clean text.
#[derive(Clone, Copy, Default)]
struct Pair<'a> {
    raw: Option<&'a Row>,
    clean: Option<&'a Row>,
}

/// One row of the paper's table: a codec, on the whole texts and on their prefixes.
type Cleaning<'a> = (String, [Pair<'a>; 2]);

/// The compression ratio, compressed over original. An empty file has none.
fn ratio(row: &Row) -> Option<f64> {
    (row.original_bytes > 0).then_some(row.compressed_bytes? as f64 / row.original_bytes as f64)
}

impl Pair<'_> {
    /// The clean text's compression ratio over the raw text's: t8/e8 or f9/e9.
    fn clean_over_raw(self) -> Option<f64> {
        Some(ratio(self.clean?)? / ratio(self.raw?)?).filter(|ratio| ratio.is_finite())
    }
}

/// The table and the plot of `runs`. `named` has the raw and the clean file of the whole texts, and
/// then of their prefixes. If it has neither, they are the paper's.
pub fn compare(runs: &[Results], named: [Option<&[String; 2]>; 2]) -> Result<(Table, Figure)> {
    let names = match named {
        [None, None] => [["enwik9", "fil9"], ["enwik8", "text8"]].map(Some),
        _ => named.map(|names| names.map(|[raw, clean]| [&**raw, clean])),
    };
    let rows = cleaning(runs, names)?;
    let has_results =
        [0, 1].map(|part| rows.iter().any(|row| row.1[part].clean_over_raw().is_some()));
    // Of the paper's pairs, one is enough.
    let is_needed = named != [None; 2] || has_results == [false; 2];
    for (pair, has_results) in names.into_iter().zip(has_results) {
        if let Some([raw, clean]) = pair.filter(|_| is_needed && !has_results) {
            return Err(Error::Request(format!(
                "no codec has results for both `{raw}` and `{clean}`: name the files with --whole and --prefixes"
            )));
        }
    }
    Ok((table(&rows, names), figure(&rows, names)))
}

/// A row for each codec that has a size for any of the files, which are named `FILE` or
/// `CORPUS:FILE`. Codecs that differ in parameters or version stay apart, and a later run's size
/// wins.
fn cleaning<'a>(runs: &'a [Results], names: [Names; 2]) -> Result<Vec<Cleaning<'a>>> {
    let refuse = |why: String| Err(Error::Request(why));
    for [earlier, later] in runs.array_windows() {
        match earlier.conditions().compare(&later.conditions(), Quantity::Sizes) {
            Comparability::No(Mismatch::BlockSize(_)) => {
                refuse("the runs have different block sizes".into())
            }
            Comparability::No(mismatch) => refuse(format!("the runs have {mismatch}")),
            Comparability::Yes | Comparability::WithCaveat(_) => Ok(()),
        }?;
    }
    for name in names.into_iter().flatten().flatten() {
        let files = runs.iter().flat_map(|run| &run.files);
        let named: Vec<&FileInfo> = files.filter(|file| is_called(file.key(), name)).collect();
        if named.iter().any(|file| file.sha256 != named[0].sha256) {
            refuse(format!("different files are called `{name}`: name one as CORPUS:FILE"))?;
        }
    }
    let mut codecs: Vec<&CodecInfo> = Vec::new();
    for codec in runs.iter().flat_map(|run| &run.codecs) {
        if !codecs.iter().any(|known| is_same(known, codec)) {
            codecs.push(codec);
        }
    }
    let row = |codec: &&CodecInfo| {
        let pair = |[raw, clean]: [&str; 2]| Pair {
            raw: ok_row(runs, codec, raw),
            clean: ok_row(runs, codec, clean),
        };
        let mut label = codec.codec.clone();
        if codecs.iter().filter(|other| other.codec == label).count() > 1 {
            label = format!("{label} ({})", codec.version);
        }
        (label, names.map(|names| names.map(pair).unwrap_or_default()))
    };
    let has_size = |pair: &Pair| pair.raw.or(pair.clean).is_some();
    Ok(codecs.iter().map(row).filter(|(_, pairs)| pairs.iter().any(has_size)).collect())
}

fn ok_row<'a>(runs: &'a [Results], codec: &CodecInfo, name: &str) -> Option<&'a Row> {
    let row = runs.iter().rev().find_map(|run| {
        let label = &run.codecs.iter().find(|other| is_same(other, codec))?.codec;
        run.rows.iter().find(|row| row.codec == *label && is_called((&row.corpus, &row.file), name))
    });
    row.filter(|row| row.compressed_bytes.is_some())
}

fn is_same(a: &CodecInfo, b: &CodecInfo) -> bool {
    (&a.spec, &a.version, &a.program) == (&b.spec, &b.version, &b.program)
}

fn is_called((corpus, file): (&str, &str), name: &str) -> bool {
    name == file || name.strip_prefix(corpus).and_then(|rest| rest.strip_prefix(':')) == Some(file)
}

fn quotient(names: Names) -> String {
    names.map_or("-".into(), |[raw, clean]| format!("{clean}/{raw}"))
}

fn table(rows: &[Cleaning], names: [Names; 2]) -> Table {
    let decimal = |value: Option<f64>| Some(Cell::decimal(value?, 4));
    let mut table = Columns::of(rows);
    table.text("codec", "codec", |(codec, _)| codec);
    for (part, at) in [("prefix", 1), ("whole", 0)] {
        let [raw, clean] = names[at].unwrap_or(["-"; 2]);
        table
            .number(&format!("{part}_clean_bytes"), clean, |row| row.1[at].clean?.compressed_bytes);
        table.number(&format!("{part}_raw_bytes"), raw, |row| row.1[at].raw?.compressed_bytes);
        let key = format!("{part}_clean_over_raw");
        table.number(&key, &quotient(names[at]), |row| decimal(row.1[at].clean_over_raw()));
    }
    // Below zero, the prefixes make clean text look smaller than it is.
    table.number("error", "error", |(_, [whole, prefix])| {
        decimal(Some(prefix.clean_over_raw()? - whole.clean_over_raw()?))
    });
    let note =
        "Quotients are of compression ratios. The error is the prefixes' less the whole texts'.";
    table.finish().with_title(TITLE).with_notes([note])
}

/// A point for each codec and pair of files.
fn figure(rows: &[Cleaning], names: [Names; 2]) -> Figure {
    let x = Axis::linear("Raw text's ratio", "compressed / original");
    let y = Axis::linear("Clean text's ratio over raw text's", "");
    let mut panel = Panel::new("", x, y).horizontal(1.0, "");
    for (part, names) in names.into_iter().enumerate() {
        let place = |pair: Pair| Some((ratio(pair.raw?)?, pair.clean_over_raw()?));
        let points =
            Vec::from_iter(rows.iter().filter_map(|row| Some((place(row.1[part])?, &row.0))));
        let series = Series::points(quotient(names), points.iter().map(|(at, _)| *at));
        panel = panel.with((!points.is_empty()).then_some(series));
        panel = points.into_iter().fold(panel, |panel, (at, codec)| panel.label(at, codec));
    }
    Figure::new(TITLE, vec![panel])
}
