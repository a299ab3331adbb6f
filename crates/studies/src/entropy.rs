//! Figure 3 of Arnold and Bell: how near each codec comes to a source's entropy.

use std::fs;

use ltcb_corpus::{Entropy, Manifest, Seed, SourceModel};
use ltcb_files::Temporary;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Format, Table};
use ltcb_results::{CodecInfo, Results, Row, RunDescription};
use ltcb_runner::{Harness, Spec};

use crate::error::{Error, Result};
use crate::tables::{Columns, cells, is_for_scripts};

/// Measures outputs of `model`, or else the corpus `markov`, from the shortest to the longest.
/// `description` gives the settings.
pub fn measure(
    harness: Harness,
    model: Option<&SourceModel>,
    description: &RunDescription,
    specs: Vec<Spec>,
) -> Result<Results> {
    let markov = Manifest::find("markov")?;
    let folder = Temporary::folder().map_err(Error::io("make a temporary folder"))?;
    let mut inputs = if let Some(model) = model {
        // Its outputs have the sizes of the corpus's members.
        let mut paths = Vec::new();
        for bytes in markov.members().iter().map(|member| member.bytes() as usize) {
            let path = folder.path().join(format!("model-{bytes}"));
            let output = Vec::from_iter(model.walk(Seed::FIRST).take(bytes));
            fs::write(&path, output).map_err(Error::io("write a temporary file"))?;
            paths.push(path);
        }
        ltcb_corpus::scan(&paths, harness.caller)?
    } else {
        harness.cache.fetch(&markov, harness.caller)?
    };
    inputs.sort_by_key(|input| input.bytes);
    Ok(harness.measure(description, inputs, specs)?)
}

/// Each codec's distance from the entropy on each file.
pub fn table(results: &Results, entropy: &Entropy, format: Format) -> Table {
    if !is_for_scripts(format) {
        return for_people(results, entropy);
    }
    let mut table = Columns::of(&results.rows);
    table.text("codec", "", |row| &row.codec);
    table.text("status", "", |row| row.status.to_string());
    table.number("original_bytes", "", |row| row.original_bytes);
    table.number("bpc", "", |row| row.bpc().map(cells::bpc));
    table.number("entropy_bpc", "", |_| cells::bpc(entropy.bpc));
    table.number("excess_bpc", "", |row| Some(cells::bpc(row.bpc()? - entropy.bpc)));
    table.finish()
}

/// A generated file of this many `bytes`, whose path through the model holds `information_bits`.
pub fn generated(bytes: u64, information_bits: f64, entropy: &Entropy) -> Table {
    let mut table = Columns::of([entropy]);
    table.number("bytes", "bytes", |_| bytes);
    table.number("entropy_bpc", "entropy (bpc)", |entropy| cells::bpc(entropy.bpc));
    table.text("entropy_is", "which is", |entropy| match entropy {
        Entropy { is_upper_bound: true, .. } => "an upper bound",
        Entropy { is_average: true, .. } => "an average",
        _ => "exact",
    });
    table.number("path_bpc", "this path (bpc)", |_| cells::bpc(information_bits / bytes as f64));
    table.finish().with_notes([describe(entropy)])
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

fn for_people(results: &Results, entropy: &Entropy) -> Table {
    let excess = |row: &Row| match row.bpc() {
        Some(bpc) => cells::bpc(bpc - entropy.bpc),
        None => Cell::missing(row.status.to_string()),
    };
    let mut table = Columns::of(&results.codecs);
    table.text("codec", "codec", |info| &info.codec);
    for (index, file) in results.files.iter().enumerate() {
        table.number(&file.file, &file.bytes.to_string(), |info| {
            rows_of(results, &info.codec).nth(index).map(excess)
        });
    }
    let title = "Distance above the entropy in bpc, by the file's size in bytes";
    table.finish().with_title(title).with_notes([describe(entropy)])
}

/// Each codec's rate, and its distance from the entropy, against the size of the file.
pub fn figure(results: &Results, entropy: &Entropy) -> Figure {
    let size = || Axis::log("File size", "bytes");
    let above = |floor: f64| {
        results.codecs.iter().map(move |CodecInfo { codec, .. }| {
            let point =
                |row: &Row| (row.original_bytes as f64, row.bpc().unwrap_or(f64::NAN) - floor);
            Series::joined(codec, rows_of(results, codec).map(point))
        })
    };
    let rates = Panel::new("Compression", size(), Axis::linear("Rate", "bpc"))
        .horizontal(entropy.bpc, if entropy.is_upper_bound { "upper bound" } else { "entropy" });
    let y = Axis::log("Rate above the entropy", "bpc");
    let excesses = Panel::new("Distance from the entropy", size(), y).with(above(entropy.bpc));
    let panels = vec![rates.with(above(0.0)), excesses];
    Figure::new("Files of known entropy", panels).with_notes([describe(entropy)])
}
