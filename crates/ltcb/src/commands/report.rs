use std::path::PathBuf;

use anyhow::Result;
use ltcb_results::{Direction, History};
use ltcb_runner::Harness;
use ltcb_studies::Entered;
use ltcb_studies::report::{Filter, Report, Request, TableKind};

use crate::options::{DecompressorOption, PageOptions, PlotOption, SortOption, one_of, write_to};
use crate::output::Output;
use crate::{claims, streams};

const DIRECTIONS: &[(&str, Direction)] =
    &[("compress", Direction::Compress), ("decompress", Direction::Decompress)];

/// Merge results into tables to publish, plots, or a page to explore
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb report results.json --out report.html
  ltcb report a.json b.json --table bpc --corpus calgary --out table.tex
  ltcb report results.json --table summary --sort decompress --plot pareto.svg
  ltcb report results.json --table summary --columns codec,weighted_bpc --title Sizes
  ltcb report results.json --direction decompress --plot figure.pdf --plot-size 12cm
  ltcb report results.json --table bpc --file book.txt --entered 'My model=1.9bpc' --no-notes
  ltcb report results.json --table link --link 50Mbit/s
  ltcb report --history history.jsonl --plot bpc.png")]
pub struct Args {
    /// Files from `ltcb run --out`. Where two have the same row, the later one wins
    #[arg(value_name = "RESULTS", required_unless_present = "history")]
    results: Vec<PathBuf>,
    #[command(flatten)]
    page: PageOptions,
    /// Write only this table. May be repeated [default: rows, in CSV and JSON]
    #[arg(long = "table", value_name = "TABLE", ignore_case = true, value_parser = one_of(TableKind::NAMES))]
    tables: Vec<TableKind>,
    /// Only these columns of the --table, in this order: CSV names, headings or patterns
    #[arg(long, value_name = "NAME,...", visible_alias = "column")]
    columns: Vec<String>,
    /// The title of the table, the plot or the page. '' leaves it out
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Leave out the notes under tables and plots. Marks stay
    #[arg(long)]
    no_notes: bool,
    /// Print a codec under another name. May be repeated
    #[arg(long = "rename", value_name = "SPEC=NAME")]
    renamings: Vec<String>,
    /// Add a size from elsewhere, marked as unproved: bytes, 19.5MB or 1.95bpc. May be repeated
    #[arg(long, value_name = "NAME=SIZE")]
    entered: Vec<Entered>,
    /// Show the times and memory of one direction only
    #[arg(long, value_name = "DIRECTION", ignore_case = true, value_parser = one_of(DIRECTIONS))]
    direction: Option<Direction>,
    /// A link's speed, such as 50Mbit/s or 2GB/s. May be repeated
    #[arg(long = "link", value_name = "SPEED", value_parser = ltcb_codec::parse_speed,
          default_values = ["1Mbit/s", "100Mbit/s", "10Gbit/s"])]
    links: Vec<f64>,
    /// A file from `ltcb check --history`. --plot then draws that
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// Only this codec, a sweep, or a pattern such as 'zstd:*'. May be repeated
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Only this corpus. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// Only this file, or those that fit a pattern such as '*.txt'. May be repeated
    #[arg(long = "file", value_name = "NAME")]
    files: Vec<String>,
    #[command(flatten)]
    sort: SortOption,
    /// Keep only the times from the machine or processor of this name
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// Keep times from different processors, and say so
    #[arg(long)]
    mix_machines: bool,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let format = args.page.format()?;
    let Args {
        codecs, corpora, files, machine, tables, columns, links, entered, renamings, ..
    } = args;
    let (mix_machines, order) = (args.mix_machines, args.sort.sort);
    let request = Request {
        filter: Filter { codecs, corpora, files, machine, mix_machines, order, entered, renamings },
        tables,
        columns,
        format,
        links,
        decompressors: &args.decompressors.decompressors,
        direction: args.direction,
        title: args.title.as_deref(),
        has_notes: !args.no_notes,
    };
    request.check()?;
    args.results.iter().chain(&args.history).try_for_each(|path| claims::declare_input(path))?;
    let output =
        Output::replacing(&args.page.out.clone().filter(|path| !streams::is_standard(path)))?;
    let (plot, has_plot) = (args.plot.open()?, args.plot.is_asked_for());
    let runs = streams::read_all_named(&args.results)?;
    let history = args.history.as_deref().map(History::read).transpose()?;
    let report = Report::new(harness, request, runs, history)?;

    let figure = has_plot.then(|| report.figure()).transpose()?;
    report.warn_of_empty_tables(harness);
    let tables = format.map(|format| report.tables(format, has_plot)).transpose()?;
    // The plot comes first, so that a size too small for it leaves no other output behind.
    figure.map(|figure| plot.draw(|| figure)).transpose()?;
    if let Some((tables, format)) = tables.zip(format) {
        write_to(output, |out| args.page.screen().write(&tables, format, out))?;
    } else {
        let page = report.page()?;
        write_to(output, |out| page.write(out))?;
    }
    Ok(())
}
