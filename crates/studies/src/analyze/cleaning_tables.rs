//! Mahoney's table of clean text against raw.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};

use super::cleaning::{Cleaning, Pair, Size};

const TITLE: &str = "Clean text against raw";

fn quotient(pair: Option<Pair<&str>>) -> String {
    pair.map_or("-".into(), |Pair { raw, clean }| format!("{clean}/{raw}"))
}

/// A line for each codec. `whole` and `prefix` name the files.
pub fn table(rows: &[Cleaning], whole: Option<Pair<&str>>, prefix: Option<Pair<&str>>) -> Table {
    let mut columns = vec![Column::text("codec", "codec")];
    for (part, pair) in [("prefix", prefix), ("whole", whole)] {
        columns.extend([
            Column::number(format!("{part}_clean_bytes"), pair.map_or("-", |pair| pair.clean)),
            Column::number(format!("{part}_raw_bytes"), pair.map_or("-", |pair| pair.raw)),
            Column::number(format!("{part}_clean_over_raw"), quotient(pair)),
        ]);
    }
    columns.push(Column::number("error", "error"));
    let mut table = Table::new(columns).with_title(TITLE);
    let figure = |value: Option<f64>| Cell::from(value.map(|value| Cell::decimal(value, 4)));
    let bytes =
        |size: Option<Size>| Cell::from(size.map(|size| Cell::integer(size.compressed_bytes)));
    for row in rows {
        let pairs = [row.prefix, row.whole]
            .map(|p| [bytes(p.clean), bytes(p.raw), figure(p.clean_over_raw())]);
        let cells = pairs.into_iter().flatten().chain([figure(row.error())]);
        table.push([Cell::text(&row.codec)].into_iter().chain(cells).collect());
    }
    table.note(
        "Quotients are of compression ratios. The error is the prefixes' less the whole texts'.",
    );
    table
}

/// A point for each codec and pair of files.
pub fn figure(rows: &[Cleaning], whole: Option<Pair<&str>>, prefix: Option<Pair<&str>>) -> Figure {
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
