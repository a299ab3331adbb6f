use std::fs::File;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;

use anyhow::Result;
use ltcb_codec::{DecodeOptions, Error, parse_size};
use ltcb_runner::{Registry, container};

use crate::exit::warn;
use crate::options::DictionaryOptions;
use crate::output::Output;
use crate::streams;

/// Decompress a container, or a .Z, .z, .gz, .bz2, .xz, .lzma, .lz, .zst or .lz4 file, whatever its name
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
    dictionaries: DictionaryOptions,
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

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let registry = &args.dictionaries.added_to(registry)?;
    let output = Output::derived_from(&args.input, &args.output, args.force)?;
    let threads = args.threads.or_else(|| thread::available_parallelism().ok());
    let options = DecodeOptions::new(args.max_output, threads.map_or(1, NonZero::get));
    let action = format!("cannot decompress {}", streams::input_name(&args.input));
    let is_file = !streams::is_standard(&args.input) && args.input.is_file();
    if is_file && let Ok(mut file) = File::open(&args.input) {
        output.fill_by_codec(action, |output| {
            container::decompress_and_warn(registry, &mut file, output, options, &warn)
                .map_err(advise)
        })?;
    } else {
        let mut pipe = streams::open(&args.input)?;
        output.fill_by_codec(action, |output| {
            container::decompress_pipe_and_warn(registry, &mut pipe, output, options, &warn)
                .map_err(advise)
        })?;
    }
    Ok(ExitCode::SUCCESS)
}

fn advise(error: Error) -> Error {
    match error {
        Error::OutputTooLarge { .. } => {
            Error::failed(format_args!("{error}; --max-output sets it"))
        }
        _ => error,
    }
}
