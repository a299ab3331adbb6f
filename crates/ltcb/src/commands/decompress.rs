use std::fs::File;
use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use anyhow::Result;
use ltcb_codec::{DecodeOptions, Error, parse_size};
use ltcb_runner::Registry;
use ltcb_runner::container::{Decompressor, is_compressed};

use crate::exit::warn;
use crate::options::{KnownOptions, second_name};
use crate::streams;

/// Decompress a container, or a file in a standard format such as .gz, .bz2, .xz, .zst, .lz4 or .br
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb decompress book.ltcb copy.txt")]
pub struct Args {
    /// The file to decompress, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    known: KnownOptions,
    /// Use at most this many threads, if the codec can use several [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Refuse data that decompresses to more than this
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "64G")]
    max_output: u64,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let registry = &args.known.added_to(registry)?;
    let output =
        second_name(&args.input, &args.output, args.force, |path| is_compressed(registry, path))?;
    let threads = args.threads.or_else(|| thread::available_parallelism().ok());
    let options = DecodeOptions::new(args.max_output, threads.map_or(1, NonZero::get));
    let action = format!("cannot decompress {}", streams::input_name(&args.input));
    let decompressor = Decompressor { registry, name: &args.input, options, warn: &warn };
    let is_file = !streams::is_standard(&args.input) && args.input.is_file();
    let decompressed = |outcome: ltcb_codec::Result<()>| match outcome {
        Err(error @ Error::OutputTooLarge { .. }) => {
            Err(Error::failed(format_args!("{error}; --max-output sets it")))
        }
        other => other,
    };
    if is_file && let Ok(mut file) = File::open(&args.input) {
        return output.fill_by_codec(action, |out| decompressed(decompressor.file(&mut file, out)));
    }
    let mut pipe = streams::open(&args.input)?;
    output.fill_by_codec(action, |out| decompressed(decompressor.pipe(&mut pipe, out)))
}
