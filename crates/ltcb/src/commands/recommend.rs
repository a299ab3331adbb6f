use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use ltcb_codec::{SizeError, parse_size, parse_speed};
use ltcb_runner::Harness;
use ltcb_studies::is_for_scripts;
use ltcb_studies::recommend::{Needs, recommend, tables as view};

use crate::exit::{self, note, usage};
use crate::options::{FolderOptions, FormatOption};
use crate::registry::LADDERS;
use crate::streams;

/// Find the codec to deploy for your files, within limits on speed and memory
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb recommend my-files/ --min-compress-speed 100MB/s
  ltcb recommend my-files/ --link 50Mbit/s --max-memory 64M --budget 20")]
pub struct Args {
    /// Files and folders. Each file is compressed on its own
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    folders: FolderOptions,
    /// Find the quickest to compress, send over this link and decompress, and not the smallest
    #[arg(long, value_name = "SPEED", value_parser = parse_speed)]
    link: Option<f64>,
    /// The least speed of compressing, such as 100MB/s
    #[arg(long, value_name = "SPEED", value_parser = bytes_per_second)]
    min_compress_speed: Option<f64>,
    /// The least speed of decompressing
    #[arg(long, value_name = "SPEED", value_parser = bytes_per_second)]
    min_decompress_speed: Option<f64>,
    /// The most memory that the codec may use, such as 64M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = budget)]
    budget: Duration,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    if args.paths.iter().any(|path| streams::is_standard_input(path)) {
        return Err(usage("recommend samples files: save standard input to one first"));
    }
    if args.max_memory.is_some_and(|bytes| bytes < 4096) {
        return Err(usage("--max-memory is under a page of memory: add K, M or G"));
    }
    let needs = Needs {
        link_bits_per_second: args.link,
        min_compress_speed: args.min_compress_speed,
        min_decompress_speed: args.min_decompress_speed,
        max_memory_bytes: args.max_memory,
    };
    note(format_args!("Searching for up to about {} s.", args.budget.as_secs_f64()));
    let found =
        recommend(harness, &args.folders.data(&[], &args.paths), LADDERS, needs, args.budget)?;

    let paths = Vec::from_iter(args.paths.iter().map(|path| path.to_string_lossy()));
    let patterns = args.folders.patterns.iter().flat_map(|pattern| ["--exclude", pattern]);
    let paths = shlex::try_join(paths.iter().map(AsRef::as_ref).chain(patterns))?;
    if is_for_scripts(args.format.get()) {
        view::in_words(&found).into_iter().for_each(note);
        args.format.print(&[view::for_scripts(&found, &paths)])?;
    } else {
        args.format.print(&[view::for_people(&found, &paths)])?;
    }
    Ok(exit::status(found.meets_needs()))
}

fn bytes_per_second(text: &str) -> Result<f64, SizeError> {
    parse_speed(text).map(|bits| bits / 8.0)
}

fn budget(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let seconds = seconds.filter(|seconds| (1.0..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("a budget is from 1 to 86400 seconds")
}
