use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Harness;
use ltcb_studies::analyze::models as view;
use ltcb_words::Census;

use crate::options::{FormatOption, PlotOption};
use crate::{reading, streams};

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

pub fn run(args: &Args, harness: Harness) -> Result<()> {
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
    let real = kept.map(|text| view::real_sizes(harness, &text)).transpose()?.unwrap_or_default();

    let name = streams::input_name(&args.file);
    if args.rules {
        args.format.print(&[view::stemming(&tally)])?;
    } else {
        let models = view::models(&name, &tally.models, &real, bytes);
        args.format.print(&[models, view::stemming(&tally)])?;
    }
    plot.draw(|| view::figure(&name, &tally.models, &real))
}
