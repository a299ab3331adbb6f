use std::path::PathBuf;

use anyhow::Result;
use ltcb_studies::analyze::cleaning::{Pair, cleaning};
use ltcb_studies::analyze::cleaning_tables as view;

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
    let has_whole = rows.iter().any(|row| row.whole.clean_over_raw().is_some());
    let has_prefix = rows.iter().any(|row| row.prefix.clean_over_raw().is_some());
    for (pair, has_results, named) in [(whole, has_whole, named[0]), (prefix, has_prefix, named[1])]
    {
        // Of the default pairs, one is enough.
        let is_needed = named.is_some() || !(has_whole || has_prefix);
        if let Some(Pair { raw, clean }) = pair.filter(|_| is_needed && !has_results) {
            return Err(usage(format_args!(
                "no codec has results for both `{raw}` and `{clean}`: name the files with --whole and --prefixes"
            )));
        }
    }
    args.format.print(&[view::table(&rows, whole, prefix)])?;
    plot.draw(|| view::figure(&rows, whole, prefix))
}
