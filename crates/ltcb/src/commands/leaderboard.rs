use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Harness;
use ltcb_studies::leaderboard::{Request, leaderboard};
use ltcb_studies::{Entered, parse_bytes};

use crate::options::FormatOption;
use crate::streams;

/// Show the Large Text Compression Benchmark, and where your sizes would stand in it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb leaderboard
  ltcb leaderboard --enwik8 mine=19500000 --enwik8 'my model=1.2bpc'
  ltcb leaderboard --enwik9 mine=160000000 --decompressor mine=52000 --format csv")]
pub struct Args {
    /// Results files that have enwik8 or enwik9
    #[arg(value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// A size of enwik8, compressed, that you got elsewhere: bytes, 19.5MB or 1.56bpc. May be repeated
    #[arg(long, value_name = "NAME=SIZE")]
    enwik8: Vec<Entered>,
    /// The same for enwik9, by which the benchmark ranks
    #[arg(long, value_name = "NAME=SIZE")]
    enwik9: Vec<Entered>,
    /// The size of a zipped decompressor, which counts in the rank on enwik9. May be repeated
    #[arg(long = "decompressor", value_name = "NAME=BYTES", value_parser = name_and_size)]
    decompressors: Vec<(String, u64)>,
    /// Show every published row, and not only your neighbours. CSV and JSON always do
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let mut runs = streams::read_all_named(&args.results)?;
    runs.iter_mut().zip(&args.results).for_each(|(run, path)| run.name = streams::input_name(path));
    let Args { enwik8, enwik9, decompressors, all, .. } = args;
    let request = Request { enwik8, enwik9, decompressors, all: *all };
    args.format.print(&leaderboard(harness, &runs, &request, args.format.get())?)
}

fn name_and_size(text: &str) -> Result<(String, u64), String> {
    let named = text.rsplit_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, size) = named.ok_or("write it like mine=19500000")?;
    Ok((name.trim().into(), parse_bytes(size)?))
}
