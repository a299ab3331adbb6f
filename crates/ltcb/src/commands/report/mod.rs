mod pattern;
mod selection;
mod tables;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use ltcb_report::{Format, Table, write_tables};
use ltcb_results::Direction;
use ltcb_runner::Registry;
use ltcb_studies::report::{Report, TableKind};
use ltcb_studies::tables::is_for_scripts;

use self::selection::SelectionOptions;
use crate::exit::{usage, warn};
use crate::options::{DecompressorOption, HTML, PlotOption, format_or_page, one_of, write_to};
use crate::output::Output;
use crate::{claims, streams};

const TABLES: &[(&str, TableKind)] = &[
    ("bpc", TableKind::Bpc),
    ("summary", TableKind::Summary),
    ("worst", TableKind::Worst),
    ("grid", TableKind::Grid),
    ("link", TableKind::Link),
    ("winners", TableKind::Winners),
    ("leaderboard", TableKind::Leaderboard),
    ("failures", TableKind::Failures),
    ("history", TableKind::History),
    ("runs", TableKind::Runs),
    ("codecs", TableKind::Codecs),
    ("files", TableKind::Files),
    ("rows", TableKind::Rows),
];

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
  ltcb report results.json --table link --link 50Mbit/s
  ltcb report --history history.jsonl --plot bpc.png")]
pub struct Args {
    /// Files from `ltcb run --out`. Where two have the same row, the later one wins
    #[arg(value_name = "RESULTS", required_unless_present = "history")]
    results: Vec<PathBuf>,
    /// Write here, in place of any earlier file: .html, .md, .tex, .csv, .json or .txt
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How to write it [default: by the extension of --out, or else table]
    #[arg(long, ignore_case = true,
          value_parser = PossibleValuesParser::new(Format::NAMES.iter().chain([&HTML])))]
    format: Option<String>,
    /// Write only this table. May be repeated [default: rows, in CSV and JSON]
    #[arg(long = "table", value_name = "TABLE", ignore_case = true, value_parser = one_of(TABLES))]
    tables: Vec<TableKind>,
    /// Only these columns of the --table, in this order: CSV names, headings or patterns
    #[arg(long, value_name = "NAME,...", visible_alias = "column")]
    columns: Vec<String>,
    /// The title of the table, the plot or the page. '' leaves it out
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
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
    #[command(flatten)]
    selection: SelectionOptions,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let format = format_or_page(args.format.as_deref(), args.out.as_deref())?;
    args.check_columns(format)?;
    args.results.iter().chain(&args.history).try_for_each(|path| claims::declare_input(path))?;
    let out = args.out.as_ref().filter(|path| !streams::is_standard(path));
    let output = out.map(|path| Output::create(path, true)).transpose()?;
    let plot = args.plot.open()?;
    let report = args.read(registry, format)?;
    report.warnings().iter().for_each(|warning| warn(warning));

    let nothing_to_plot = || {
        usage(
            "there is nothing to plot: no codec has times for every file of a corpus, and no number is swept",
        )
    };
    let figure = args
        .plot
        .is_asked_for()
        .then(|| report.figure().ok_or_else(nothing_to_plot))
        .transpose()?;
    for (name, kind) in TABLES.iter().filter(|(_, kind)| args.tables.contains(kind)) {
        if let Some(needs) = report.why_empty(*kind) {
            warn(&format!("these results have nothing for that table: `{name}` {needs}"));
        }
    }
    let tables = format.map(|format| args.tables(&report, format)).transpose()?;
    // The plot comes first, so that a size too small for it leaves no other output behind.
    figure.map(|figure| plot.draw(|| figure)).transpose()?;
    if let Some((tables, format)) = tables.zip(format) {
        write_to(output, |out| write_tables(&tables, format, out))?;
    } else {
        let page = report.page(&args.tables)?;
        write_to(output, |out| page.write(out))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn read(&self, registry: &Registry, format: Option<Format>) -> Result<Report> {
        let mut report = Report::default();
        report.selection = self.selection.open(&self.results, registry)?;
        report.history =
            self.history.as_ref().map(|path| self.selection.history(path)).transpose()?;
        report.links = self.links.clone();
        report.direction = self.direction;
        report.title = self.title.clone();
        let may_show_leaderboard = match self.tables[..] {
            [] => !format.is_some_and(is_for_scripts),
            _ => self.tables.contains(&TableKind::Leaderboard),
        };
        if let Some(selection) = report.selection.as_ref().filter(|_| may_show_leaderboard) {
            report.leaderboards = self.decompressors.leaderboards(selection.results())?;
        }
        Ok(report)
    }

    fn tables(&self, report: &Report, format: Format) -> Result<Vec<Table>> {
        let mut tables = report.tables(&self.tables, format);
        if is_for_scripts(format) && tables.len() > 1 {
            return Err(usage("CSV and JSON hold one table: give one --table, and one --corpus"));
        }
        tables::choose_columns(&mut tables, &self.columns, format)?;
        match &self.title {
            Some(_) if tables.len() > 1 && !self.plot.is_asked_for() => {
                Err(usage("--title names one table: give one --table, and one --corpus"))
            }
            Some(title) => Ok(tables::retitled(tables, title)),
            None => Ok(tables),
        }
    }

    /// Refuses --columns where it could not be clear which table is meant.
    fn check_columns(&self, format: Option<Format>) -> Result<()> {
        match format {
            _ if self.columns.is_empty() => Ok(()),
            None => Err(usage("--columns is for a table, and not for the page")),
            Some(format) if self.tables.is_empty() && !is_for_scripts(format) => {
                Err(usage("--columns needs a --table, such as `--table summary`"))
            }
            Some(_) => Ok(()),
        }
    }
}
