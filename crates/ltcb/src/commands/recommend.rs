use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use ltcb_codec::{SizeError, format_size, parse_size, parse_speed};
use ltcb_report::Format;
use ltcb_results::RunDescription;
use ltcb_runner::Harness;
use ltcb_studies::is_for_scripts;
use ltcb_studies::recommend::{Needs, recommend, tables as view};

use crate::exit::{self, note, usage};
use crate::options::{FolderOptions, FormatOption, MessageOptions};
use crate::registry::LADDERS;
use crate::streams;

/// Find the codec to deploy for your files, within limits on speed and memory
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb recommend my-files/ --min-compress-speed 100MB/s
  ltcb recommend book.txt --split lines --max-latency 50us --budget 20
  ltcb recommend my-files/ --link 50Mbit/s --max-memory 64M --budget 20")]
pub struct Args {
    /// Files and folders. Each file is a message, unless it is cut
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    messages: MessageOptions,
    /// Find the quickest to compress, send over this link and decompress, and not the smallest
    #[arg(long, value_name = "SPEED", value_parser = parse_speed)]
    link: Option<f64>,
    /// The least speed of compressing, such as 100MB/s
    #[arg(long, value_name = "SPEED", value_parser = bytes_per_second)]
    min_compress_speed: Option<f64>,
    /// The least speed of decompressing
    #[arg(long, value_name = "SPEED", value_parser = bytes_per_second)]
    min_decompress_speed: Option<f64>,
    /// The longest that 99 calls in 100 may take, in either direction, such as 50us or 2ms
    #[arg(long, value_name = "TIME", value_parser = time)]
    max_latency: Option<f64>,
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
        max_latency_seconds: args.max_latency,
        max_memory_bytes: args.max_memory,
    };
    let mut data = args.folders.content(&[], &args.paths);
    args.messages.add_one_size_to(&mut data)?;
    note(format_args!("Searching for up to about {} s.", args.budget.as_secs_f64()));
    let found = recommend(harness, &data, LADDERS, needs, args.budget)?;

    let (format, data) = (args.format.get(), as_arguments(&data));
    if is_for_scripts(format) {
        view::in_words(&found).into_iter().for_each(note);
        args.format.print(&[view::for_scripts(&found, &data)])?;
        return Ok(exit::status(found.meets_needs()));
    }
    args.format.print(&[view::for_people(&found)])?;
    let (open, close) = match format {
        Format::Markdown => ("```\n", "```\n"),
        Format::Latex => ("\\begin{verbatim}\n", "\\end{verbatim}\n"),
        _ => ("", ""),
    };
    for (heading, text) in view::instructions(&found, &data) {
        streams::print(|out| write!(out, "\n{heading}\n\n{open}{}\n{close}", text.trim_end()))?;
    }
    Ok(exit::status(found.meets_needs()))
}

/// What gives `ltcb train` the same messages.
fn as_arguments(data: &RunDescription) -> Vec<String> {
    let path = |path: &PathBuf| match path.to_string_lossy() {
        name if name.starts_with('-') => format!("./{name}"),
        name => name.into(),
    };
    let settings = &data.settings;
    let mut words = Vec::from_iter(data.paths.iter().map(path));
    words.extend(data.exclude.iter().map(|pattern| format!("--exclude={pattern}")));
    words.extend(settings.split.iter().flat_map(|_| ["--split", "lines"]).map(Into::into));
    words.extend(
        settings.block_size.iter().flat_map(|size| ["--block-size".into(), format_size(*size)]),
    );
    words.extend((settings.unpack == Some(false)).then(|| "--no-unpack".into()));
    words
}

fn time(text: &str) -> Result<f64, &'static str> {
    let units = [("ns", 1e-9), ("us", 1e-6), ("µs", 1e-6), ("μs", 1e-6), ("ms", 1e-3), ("s", 1.0)];
    let in_unit = |(unit, seconds): (&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds)
    };
    let seconds =
        units.into_iter().find_map(in_unit).filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a time above zero with its unit, such as 50us, 2ms or 1s")
}

fn bytes_per_second(text: &str) -> Result<f64, SizeError> {
    parse_speed(text).map(|bits| bits / 8.0)
}

fn budget(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let seconds = seconds.filter(|seconds| (1.0..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("a budget is from 1 to 86400 seconds")
}
