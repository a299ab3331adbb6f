//! Mahoney's table of clean text against raw.

use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::{Cleaning, Pair, Size, cleaning};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};

use crate::exit::usage;
use crate::options::{FormatOption, PlotOption};
use crate::streams::read_results;

/// Compare how each codec does on clean text and on raw, from results files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze cleaning results.json --whole dump.xml clean.txt")]
pub struct Args {
    /// Results of `ltcb run`
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The whole texts, as FILE or CORPUS:FILE [default: enwik9 fil9]
    #[arg(long, num_args = 2, value_names = ["RAW", "CLEAN"], action = clap::ArgAction::Set)]
    whole: Vec<String>,
    /// Their prefixes [default: enwik8 text8]
    #[arg(long, num_args = 2, value_names = ["RAW", "CLEAN"], action = clap::ArgAction::Set)]
    prefixes: Vec<String>,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args) -> Result<()> {
    let plot = args.plot.open()?;
    let runs = args.results.iter().map(|path| read_results(path));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    let named = [&args.whole, &args.prefixes]
        .map(|names| names.first_chunk().map(|[raw, clean]| Pair { raw: &**raw, clean: &**clean }));
    let [whole, prefix] = match named {
        [None, None] => {
            [("enwik9", "fil9"), ("enwik8", "text8")].map(|(raw, clean)| Some(Pair { raw, clean }))
        }
        named => named,
    };
    let rows = cleaning(&runs, whole, prefix).map_err(usage)?;
    let points = |pick: fn(&Cleaning) -> Pair<Option<Size>>| -> Vec<_> {
        let point = |row: &Cleaning| {
            Some(((pick(row).raw?.ratio()?, pick(row).clean_over_raw()?), row.codec.clone()))
        };
        rows.iter().filter_map(point).collect()
    };
    let series = [(whole, points(|row| row.whole)), (prefix, points(|row| row.prefix))];
    let is_barren = series.iter().all(|(_, points)| points.is_empty());
    for ((pair, points), named) in series.iter().zip(named) {
        if let Some(Pair { raw, clean }) = pair
            && points.is_empty()
            && (is_barren || named.is_some())
        {
            return Err(usage(format_args!(
                "no codec has results for both `{raw}` and `{clean}`: name the files with --whole and --prefixes"
            )));
        }
    }
    let title = "Clean text against raw";
    args.format.print(&[table(&rows, whole, prefix).with_title(title)])?;
    plot.draw(|| {
        let x = Axis::linear("Raw text's ratio", "compressed / original");
        let mut panel = Panel::new("", x, Axis::linear("Clean text's ratio over raw text's", ""))
            .horizontal(1.0, "");
        for (pair, points) in series.into_iter().filter(|(_, points)| !points.is_empty()) {
            panel = panel.with(Series::points(quotient(pair), points.iter().map(|point| point.0)));
            panel = points.into_iter().fold(panel, |panel, (at, codec)| panel.label(at, codec));
        }
        Figure::new(title, vec![panel])
    })
}

fn quotient(pair: Option<Pair<&str>>) -> String {
    pair.map_or("-".into(), |Pair { raw, clean }| format!("{clean}/{raw}"))
}

fn table(rows: &[Cleaning], whole: Option<Pair<&str>>, prefix: Option<Pair<&str>>) -> Table {
    let mut columns = vec![Column::text("codec", "codec")];
    for (part, pair) in [("prefix", prefix), ("whole", whole)] {
        columns.extend([
            Column::number(format!("{part}_clean_bytes"), pair.map_or("-", |pair| pair.clean)),
            Column::number(format!("{part}_raw_bytes"), pair.map_or("-", |pair| pair.raw)),
            Column::number(format!("{part}_clean_over_raw"), quotient(pair)),
        ]);
    }
    columns.push(Column::number("error", "error"));
    let mut table = Table::new(columns);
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
