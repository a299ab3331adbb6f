use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::WordCounter;
use ltcb_studies::analyze::words as view;

use crate::options::{FormatOption, PlotOption};
use crate::{reading, streams};

/// Rank a text's words, fit Zipf's law, and follow the growth of its vocabulary
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze words book.txt --plot words.svg")]
pub struct Args {
    /// Any file, or - for standard input
    file: PathBuf,
    /// Print only the facts about the file
    #[arg(long, conflicts_with = "growth")]
    facts: bool,
    /// Print only the vocabulary after each block of words
    #[arg(long)]
    growth: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args) -> Result<()> {
    let (plot, mut counter) = (args.plot.open()?, WordCounter::default());
    reading::in_pieces(&args.file, |piece| counter.feed(piece))?;
    let (lexicon, name) = (counter.finish(), streams::input_name(&args.file));
    args.format.print(&match (args.facts, args.growth) {
        (true, _) => vec![view::facts(&lexicon)],
        (_, true) => vec![view::growth(&lexicon)],
        _ => vec![view::ranks(&lexicon, &name, args.format.get()), view::facts(&lexicon)],
    })?;
    plot.draw(|| view::figure(&lexicon, &name))
}
