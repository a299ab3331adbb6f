use std::path::PathBuf;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_corpus::Seed;
use ltcb_studies::entropy;

use crate::exit::note;
use crate::options::{FormatOption, read_model, seed};
use crate::output::Output;
use crate::streams;

const CHUNK: u64 = 1 << 16;

/// Write a file of known entropy from a finite-state model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb generate markov source.txt --bytes 1M --seed 7")]
pub struct Args {
    /// The model's file, or `markov` for Arnold and Bell's, or - for standard input
    #[arg(value_name = "MODEL")]
    model: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// How much to write, such as 800000 or 1M
    #[arg(long, value_name = "N", value_parser = length)]
    bytes: u64,
    /// Where the Park-Miller generator starts
    #[arg(long, value_name = "S", default_value = "1", value_parser = seed)]
    seed: Seed,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args) -> Result<()> {
    let model = read_model(&args.model)?;
    let output = Output::derived_from(&args.model, &args.output, args.force)?;
    let entropy = model.entropy();
    let mut walk = model.walk(args.seed);
    output.fill(|output| {
        (0..args.bytes).step_by(CHUNK as usize).try_for_each(|done| {
            let length = CHUNK.min(args.bytes - done) as usize;
            output.write_all(&Vec::from_iter(walk.by_ref().take(length)))
        })
    })?;

    if streams::is_standard_output(&args.output) {
        note(entropy::describe(&entropy));
        return Ok(());
    }
    args.format.print(&[entropy::generated(args.bytes, walk.information(), &entropy)])
}

fn length(text: &str) -> Result<u64, String> {
    match parse_size(text).map_err(|error| error.to_string())? {
        bytes @ ..=Seed::PERIOD => Ok(bytes),
        _ => Err(format!("the generator repeats itself after {} bytes", Seed::PERIOD)),
    }
}
