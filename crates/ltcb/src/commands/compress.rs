use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Registry;
use ltcb_runner::container::{self, Packing, is_compressed};

use crate::exit::usage;
use crate::options::{KnownOptions, second_name};
use crate::streams;

/// Compress a file or a pipe
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb compress --codec ppmd:order=8 book.txt book.ltcb")]
pub struct Args {
    /// The codec
    #[arg(long, value_name = "SPEC")]
    codec: String,
    #[command(flatten)]
    known: KnownOptions,
    /// The file to compress, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, or - for standard output. An ending such as .gz or .br gets that format
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Replace OUT if it exists, or write to a terminal
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let registry = &args.known.added_to(registry)?;
    let spec = registry.parse_one(&args.codec)?;
    args.known.refuse_unused(std::slice::from_ref(&spec))?;
    let packing = Packing::for_name(registry, &spec, &args.output)?;
    if streams::is_standard_output(&args.output) && io::stdout().is_terminal() && !args.force {
        return Err(usage("compressed data is not written to a terminal without --force"));
    }
    let output =
        second_name(&args.input, &args.output, args.force, |path| !is_compressed(registry, path))?;
    let action = format!("cannot compress {}", streams::input_name(&args.input));
    let input = streams::read_within(&args.input, registry.build(&spec)?.input_limit(), &action)?;
    output.fill_by_codec(action, |output| {
        container::compress(registry, &spec, packing, &input, output)
    })
}
