//! What `ltcb entropy` and `ltcb generate` show.

use ltcb_corpus::Entropy;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_results::{Results, Row};

use crate::tables::cells::{self, Field, is_for_scripts, table_of};

/// Each codec's distance from the entropy on each file.
pub fn table(results: &Results, entropy: &Entropy, format: Format) -> Table {
    if is_for_scripts(format) {
        for_scripts(results, entropy.bpc)
    } else {
        for_people(results, entropy)
    }
}

/// A generated file of this many `bytes`, whose path through the model holds `information_bits`.
pub fn generated(bytes: u64, information_bits: f64, entropy: &Entropy) -> Table {
    let mut table = Table::new(vec![
        Column::number("bytes", "bytes"),
        Column::number("entropy_bpc", "entropy (bpc)"),
        Column::text("entropy_is", "which is"),
        Column::number("path_bpc", "this path (bpc)"),
    ]);
    let kind = match (entropy.is_upper_bound, entropy.is_average) {
        (true, _) => "an upper bound",
        (_, true) => "an average",
        _ => "exact",
    };
    let path_bpc = cells::bpc(information_bits / bytes as f64);
    table.push(vec![Cell::integer(bytes), cells::bpc(entropy.bpc), Cell::text(kind), path_bpc]);
    table.note(describe(entropy));
    table
}

/// A sentence that gives the entropy, and one for each reason to doubt it.
pub fn describe(entropy: &Entropy) -> String {
    let bpc = entropy.bpc;
    let mut text = if entropy.is_upper_bound {
        format!(
            "The entropy is at most {bpc:.3} bpc. This is an upper bound, because the output does \
             not identify the path through the states."
        )
    } else {
        format!("The entropy is {bpc:.3} bpc.")
    };
    if entropy.is_average {
        text += " It is an average over seeds: each output stays in just one part of the model.";
    }
    text
}

fn rows_of<'a>(results: &'a Results, codec: &'a str) -> impl Iterator<Item = &'a Row> {
    results.rows.iter().filter(move |row| row.codec == codec)
}

fn for_scripts(results: &Results, entropy: f64) -> Table {
    let fields = [
        Field::text("codec", "", |row: &Row| Some(row.codec.clone())),
        Field::text("status", "", |row: &Row| Some(row.status.to_string())),
        Field::number("original_bytes", "", |row: &Row| Some(Cell::integer(row.original_bytes))),
        Field::number("bpc", "", |row: &Row| row.bpc().map(cells::bpc)),
        Field::number("entropy_bpc", "", move |_: &Row| Some(cells::bpc(entropy))),
        Field::number("excess_bpc", "", move |row: &Row| Some(cells::bpc(row.bpc()? - entropy))),
    ];
    table_of(&fields, &results.rows)
}

fn for_people(results: &Results, entropy: &Entropy) -> Table {
    let sizes = results.files.iter().map(|file| Column::number(&file.file, file.bytes.to_string()));
    let mut table = Table::new([Column::text("codec", "codec")].into_iter().chain(sizes).collect())
        .with_title("Distance above the entropy in bpc, by the file's size in bytes");
    let excess = |row: &Row| match row.bpc() {
        Some(bpc) => cells::bpc(bpc - entropy.bpc),
        None => Cell::missing(row.status.to_string()),
    };
    for codec in results.codecs.iter().map(|info| &info.codec) {
        table.push(
            [Cell::text(codec)].into_iter().chain(rows_of(results, codec).map(excess)).collect(),
        );
    }
    table.note(describe(entropy));
    table
}

/// Each codec's rate, and its distance from the entropy, against the size of the file.
pub fn figure(results: &Results, entropy: &Entropy) -> Figure {
    let size = || Axis::log("File size", "bytes");
    let mut rates = Panel::new("Compression", size(), Axis::linear("Rate", "bpc"))
        .horizontal(entropy.bpc, if entropy.is_upper_bound { "upper bound" } else { "entropy" });
    let mut excesses =
        Panel::new("Distance from the entropy", size(), Axis::log("Rate above the entropy", "bpc"));
    for codec in results.codecs.iter().map(|info| &info.codec) {
        let above = |floor: f64| {
            let point =
                |row: &Row| (row.original_bytes as f64, row.bpc().unwrap_or(f64::NAN) - floor);
            Series::joined(codec, rows_of(results, codec).map(point))
        };
        rates = rates.with(above(0.0));
        excesses = excesses.with(above(entropy.bpc));
    }
    Figure::new("Files of known entropy", vec![rates, excesses]).note(describe(entropy))
}
