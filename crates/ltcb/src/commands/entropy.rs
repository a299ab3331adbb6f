//! Figure 3 of Arnold and Bell: how near each codec comes to a source's entropy.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use ltcb_corpus::{Cache, Entropy, Input, Manifest, Seed, SourceModel};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_runner::{Registry, Results, Row, Status};

use crate::options::{
    CodecOptions, FormatOption, LimitOptions, PlotOption, describe_entropy, read_model,
};
use crate::progress::Transfers;
use crate::tables::cells::{self, Field, table_of};
use crate::{exit, measure};

/// Show each codec's distance from a source's entropy as the file grows
#[derive(clap::Args)]
#[command(after_help = "With no codec named it takes pack, compress, dmc, gzip, bred and ppmc.

Example:\n  ltcb entropy --plot entropy.svg")]
pub struct Args {
    /// Your own model, in place of the corpus `markov`
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,
    #[command(flatten)]
    codecs: CodecOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, mut registry: Registry, cache: &Cache) -> Result<ExitCode> {
    let specs = args.codecs.specs_or_papers_six(&mut registry)?;
    let plot = args.plot.open()?;
    let markov = Manifest::find("markov")?;
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let (model, mut inputs) = match &args.model {
        None => (SourceModel::markov()?, cache.fetch(&markov, &Transfers::default())?),
        Some(path) => {
            let model = read_model(path)?;
            let inputs = outputs_like(&markov, &model, folder.path())?;
            (model, inputs)
        }
    };
    inputs.sort_by_key(|input| input.bytes);
    let entropy = model.entropy();
    let results = measure::sizes(&registry, inputs, specs, &args.limits)?;

    args.format.print(&[match args.format.get() {
        Format::Csv | Format::Json => for_scripts(&results, entropy.bpc),
        _ => for_people(&results, &entropy),
    }])?;
    plot.draw(|| figure(&results, &entropy))?;
    Ok(exit::status(results.rows.iter().all(|row| row.status == Status::Ok)))
}

/// Outputs of `model` with the sizes of the members of `corpus`.
fn outputs_like(corpus: &Manifest, model: &SourceModel, folder: &Path) -> Result<Vec<Input>> {
    let mut paths = Vec::new();
    for bytes in corpus.members().iter().map(|member| member.bytes() as usize) {
        let path = folder.join(format!("model-{bytes}"));
        let output = Vec::from_iter(model.walk(Seed::FIRST).take(bytes));
        fs::write(&path, output).context("cannot write a temporary file")?;
        paths.push(path);
    }
    Ok(ltcb_corpus::scan(&paths, &Transfers::default())?)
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
    table.note(describe_entropy(entropy));
    table
}

fn figure(results: &Results, entropy: &Entropy) -> Figure {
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
    Figure::new("Files of known entropy", vec![rates, excesses]).note(describe_entropy(entropy))
}
