use std::path::PathBuf;

use anyhow::Result;
use ltcb_studies::analyze::cleaning;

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
    let (table, figure) =
        cleaning::compare(&runs, [args.whole.first_chunk(), args.prefixes.first_chunk()])?;
    args.format.print(&[table])?;
    plot.draw(|| figure)
}
