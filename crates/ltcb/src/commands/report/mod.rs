mod grid;
mod history;
mod link;
mod page;
mod pareto;
mod provenance;
mod view;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use ltcb_report::{Format, Table, write_tables};
use ltcb_runner::Registry;
use ltcb_runner::gate::History;

use self::view::{View, ViewOptions};
use crate::exit::{usage, warn};
use crate::options::{DecompressorOption, PlotOption, output_apart_from};
use crate::streams::{self, Output};
use crate::tables::{is_for_scripts, rows, summary};

const HTML: &str = "html";

/// Merge results into tables to publish, plots, or a page to explore
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb report results.json --out report.html
  ltcb report a.json b.json --table bpc --corpus calgary --out table.tex
  ltcb report results.json --table summary --sort decompress --plot pareto.svg
  ltcb report results.json --table link --link 50Mbit/s
  ltcb report --history history.jsonl --plot bpc.png")]
pub struct Args {
    /// Files from `ltcb run --out`. Where two have the same row, the later counts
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
    #[arg(long = "table", value_name = "TABLE", ignore_case = true)]
    tables: Vec<Kind>,
    /// A link's speed, such as 50Mbit/s or 2GB/s. May be repeated
    #[arg(long = "link", value_name = "SPEED", value_parser = link::speed,
          default_values = ["1Mbit/s", "100Mbit/s", "10Gbit/s"])]
    links: Vec<f64>,
    /// A file from `ltcb check --history`. --plot then draws that
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    #[command(flatten)]
    view: ViewOptions,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    plot: PlotOption,
}

/// The kinds of table, in the order in which they are written.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Bpc,
    Summary,
    Link,
    Winners,
    Leaderboard,
    Failures,
    History,
    Runs,
    Codecs,
    Files,
    Rows,
}

struct Report<'a> {
    args: &'a Args,
    view: Option<View>,
    history: Option<History>,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let format = args.format()?;
    let inputs = Vec::from_iter(args.results.iter().chain(&args.history));
    let out = args.out.as_ref().filter(|path| !streams::is_standard(path));
    let output = out.map(|path| output_apart_from(&inputs, path)).transpose()?;
    let plot = args.plot.open()?;
    let view = args.view.open(&args.results, registry)?;
    let history = args.history.as_ref().map(|path| args.view.history(path)).transpose()?;
    let report = Report { args, view, history };
    report.warnings().iter().for_each(|warning| warn(warning));

    let figure = match (&report.history, &report.view) {
        _ if !args.plot.is_asked_for() => None,
        (Some(history), _) => Some(history::figure(history)),
        (None, view) => Some(view.as_ref().and_then(pareto::figure).ok_or_else(|| {
            usage("there is nothing to plot: no codec has times for every file of a corpus")
        })?),
    };
    match format {
        Some(format) => {
            let tables = report.chosen_tables(format)?;
            deliver(output, |out| write_tables(&tables, format, out))
        }
        None => {
            let page = page::of(&report)?;
            deliver(output, |out| page.write(out))
        }
    }?;
    figure.map(|figure| plot.draw(|| figure)).transpose()?;
    Ok(ExitCode::SUCCESS)
}

fn deliver(
    output: Option<Output>,
    write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<()> {
    match output {
        Some(output) => output.fill(write),
        None => streams::print(write),
    }
}

impl Args {
    /// None for HTML, which is a page and not only tables.
    fn format(&self) -> Result<Option<Format>> {
        let out = self.out.as_ref().filter(|path| !streams::is_standard(path));
        match (&self.format, out) {
            (Some(name), _) if name.eq_ignore_ascii_case(HTML) => Ok(None),
            (Some(name), _) => Ok(Some(name.parse()?)),
            (None, None) => Ok(Some(Format::Table)),
            (None, Some(path))
                if path.extension().is_some_and(|e| e.eq_ignore_ascii_case(HTML)) =>
            {
                Ok(None)
            }
            (None, Some(path)) => Format::from_extension(path).map(Some).ok_or_else(|| {
                usage("--out must end in .html, .md, .tex, .csv, .json or .txt, or have a --format")
            }),
        }
    }
}

impl Report<'_> {
    fn warnings(&self) -> &[String] {
        self.view.as_ref().map_or(&[], |view| &view.merged.warnings)
    }

    fn chosen_tables(&self, format: Format) -> Result<Vec<Table>> {
        use Kind::*;
        let kinds: &[Kind] = match (&self.args.tables[..], &self.view) {
            ([], None) => &[History],
            ([], _) if is_for_scripts(format) => &[Rows],
            ([], _) => &[Bpc, Summary, Link, Winners, Leaderboard, Failures, History, Runs],
            (kinds, _) => kinds,
        };
        let tables = kinds.iter().map(|kind| self.tables(*kind, format));
        let mut tables = tables.collect::<Result<Vec<_>>>()?.concat();
        if is_for_scripts(format) && tables.len() > 1 {
            return Err(usage("CSV and JSON hold one table: give one --table, and one --corpus"));
        }
        match tables.last_mut() {
            Some(last) => self.warnings().iter().for_each(|warning| last.note(warning)),
            None => warn("these results have nothing for that table"),
        }
        Ok(tables)
    }

    fn tables(&self, kind: Kind, format: Format) -> Result<Vec<Table>> {
        let history = || Vec::from_iter(self.history.iter().map(history::table));
        let Some(view) = &self.view else {
            return Ok(if kind == Kind::History { history() } else { Vec::new() });
        };
        let (results, summaries) = (&view.merged.results, &view.summaries);
        let corpora = view.corpora();
        Ok(match kind {
            Kind::Bpc => corpora.map(|corpus| grid::table(results, corpus, format)).collect(),
            Kind::Summary if is_for_scripts(format) => vec![summary::for_scripts(summaries)],
            Kind::Summary => summary::for_people(results, summaries),
            Kind::Link => {
                corpora.filter_map(|corpus| link::times(corpus, &self.args.links)).collect()
            }
            Kind::Winners => corpora.filter_map(link::winners).collect(),
            Kind::Leaderboard => self.args.decompressors.leaderboards(results)?,
            Kind::Failures => Vec::from_iter(provenance::failures(results)),
            Kind::History => history(),
            Kind::Runs => vec![provenance::runs(&view.merged.runs)],
            Kind::Codecs => vec![provenance::codecs(results)],
            Kind::Files => vec![provenance::files(results)],
            Kind::Rows if is_for_scripts(format) => vec![rows::for_scripts(results)],
            Kind::Rows => rows::for_people(results),
        })
    }
}
