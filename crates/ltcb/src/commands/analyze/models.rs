//! Mahoney's table of order-0 models, with the size that each reaches as a real codec.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use ltcb_corpus::{Event, Observer};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::Registry;
use ltcb_words::{Census, Ideal, Model, Tally};

use crate::options::{FormatOption, PlotOption};
use crate::progress::Transfers;
use crate::reading;
use crate::streams;

/// The real codecs take many times as long as the counting, and need the whole file in memory.
const SMALL_FILE_BYTES: usize = 8 << 20;

/// Size a text under 16 order-0 models: words, n-grams, stems, spaces and capitals
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb analyze models book.txt --plot models.svg
  ltcb analyze models big.txt --real --format csv")]
pub struct Args {
    /// Any file, or - for standard input
    file: PathBuf,
    /// Run each model's codec too, whatever the file's size [default: up to 8M]
    #[arg(long, conflicts_with = "ideal")]
    real: bool,
    /// Run no codec, whatever the file's size
    #[arg(long)]
    ideal: bool,
    /// Print only how often each stemming rule applied, which CSV and JSON otherwise leave out
    #[arg(long, conflicts_with = "real")]
    rules: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let plot = args.plot.open()?;
    let mut census = Census::default();
    let mut kept = (!args.ideal && !args.rules).then(Vec::new);
    let bytes = reading::in_pieces(&args.file, |piece| {
        census.feed(piece);
        kept.take_if(|text| !args.real && text.len() + piece.len() > SMALL_FILE_BYTES);
        if let Some(text) = &mut kept {
            text.extend_from_slice(piece);
        }
    })?;
    let tally = census.finish();
    let real = kept.map(|text| real_sizes(&text, registry)).transpose()?.unwrap_or_default();

    let title = format!("Order-0 models of {}", streams::input_name(&args.file));
    if args.rules {
        args.format.print(&[stemming(&tally)])?;
    } else {
        let models = models(&tally.models, &real, bytes).with_title(&title);
        args.format.print(&[models, stemming(&tally)])?;
    }
    plot.draw(|| figure(title, &tally.models, &real))
}

/// What each model's codec writes, once it has been seen to decode.
fn real_sizes(text: &[u8], registry: &Registry) -> Result<Vec<u64>> {
    let (progress, length) = (Transfers::default(), text.len() as u64);
    let total_bytes = Some(length * Model::ALL.len() as u64);
    progress.event(Event::Started { task: "running each model's codec", total_bytes });
    let size = |(model, done): (&Model, u64)| {
        let spec = format!("words:model={}", model.name());
        let codec = registry.build(&registry.parse_one(&spec)?)?;
        let (mut packed, mut restored) = (Vec::new(), Vec::new());
        codec
            .compress(text, &mut packed)
            .and_then(|()| codec.decompress(&packed, &mut restored, length))
            .with_context(|| format!("{spec} failed"))?;
        ensure!(restored == text, "{spec} did not restore the file");
        progress.event(Event::Advanced { done_bytes: done * length });
        Ok(packed.len() as u64)
    };
    Model::ALL.iter().zip(1..).map(size).collect()
}

fn models(ideals: &[Ideal], real: &[u64], original_bytes: u64) -> Table {
    let mut table = Table::new(vec![
        Column::text("model", "model"),
        Column::number("text_bytes", "text"),
        Column::number("dict_bytes", "dict"),
        Column::number("total_bytes", "total"),
        Column::number("vocabulary", "vocabulary"),
        Column::number("bpc", "bpc"),
        Column::number("real_bytes", "real"),
        Column::number("real_over_total", "real/total"),
    ]);
    for (index, ideal) in ideals.iter().enumerate() {
        let (total, real) = (ideal.total_bytes(), real.get(index).copied());
        table.push(vec![
            Cell::text(ideal.model.name()),
            Cell::integer(ideal.text_bytes),
            Cell::integer(ideal.dict_bytes),
            Cell::integer(total),
            Cell::integer(ideal.vocabulary),
            Cell::decimal(8.0 * total as f64 / original_bytes as f64, 3),
            real.map(Cell::integer).into(),
            real.map(|real| Cell::decimal(real as f64 / total as f64, 3)).into(),
        ]);
    }
    table.note("Text, dict and total are bytes for an ideal coder, which stores no counts.");
    table.note(match real {
        [] => "Pass --real for the size that words:model=NAME writes.",
        _ => "Real is all that words:model=NAME writes.",
    });
    table
}

fn stemming(tally: &Tally) -> Table {
    let mut table = Table::new(vec![
        Column::text("suffix", "suffix"),
        Column::text("replacement", "replacement"),
        Column::number("applied", "applied"),
    ]);
    let mut rules = tally.stemming.clone();
    rules.sort_by_key(|&(_, applied)| std::cmp::Reverse(applied));
    for (rule, applied) in rules {
        table.push(vec![
            Cell::text(rule.suffix),
            Cell::text(rule.replacement),
            Cell::integer(applied),
        ]);
    }
    table.with_title("Stemming rules")
}

fn figure(title: String, ideals: &[Ideal], real: &[u64]) -> Figure {
    let panel = |title: &str, shown: &dyn Fn(&Ideal) -> bool, x: Axis| {
        let at = |ideal: &Ideal, bytes: u64| (ideal.vocabulary as f64, bytes as f64);
        let total = |ideal: &Ideal| at(ideal, ideal.total_bytes());
        let rows = || ideals.iter().filter(|ideal| shown(ideal));
        let mut panel = Panel::new(title, x, Axis::linear("Text and dictionary", "bytes"))
            .with(Series::points("ideal", rows().map(total)));
        if !real.is_empty() {
            let pairs = ideals.iter().zip(real).filter(|(ideal, _)| shown(ideal));
            panel = panel.with(Series::points("real", pairs.map(|(ideal, &real)| at(ideal, real))));
        }
        rows().fold(panel, |panel, ideal| panel.label(total(ideal), ideal.model.name()))
    };
    // The models of words lie close together, and would be one blot on the scale of the n-grams.
    let is_blocks = |ideal: &Ideal| ideal.model.name().starts_with(|c: char| c.is_ascii_digit());
    let panels = vec![
        panel("Blocks of bytes", &is_blocks, Axis::log("Vocabulary", "symbols")),
        panel("Words", &|ideal| !is_blocks(ideal), Axis::linear("Vocabulary", "symbols")),
    ];
    Figure::new(title, panels)
}
