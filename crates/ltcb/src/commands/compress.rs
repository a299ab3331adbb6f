use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_runner::container::{self, Packing, is_compressed};
use ltcb_runner::{Registry, Spec};

use crate::exit::usage;
use crate::options::{DictionaryOptions, second_name};
use crate::streams;

/// Compress a file or a pipe
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb compress --codec ppmd:order=8 book.txt book.ltcb")]
pub struct Args {
    /// The codec
    #[arg(long, value_name = "SPEC")]
    codec: String,
    #[command(flatten)]
    dictionaries: DictionaryOptions,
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

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let registry = &args.dictionaries.added_to(registry)?;
    let spec = registry.parse_one(&args.codec)?;
    refuse_unused(&args.dictionaries, registry, &spec)?;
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
    })?;
    Ok(ExitCode::SUCCESS)
}

fn refuse_unused(dictionaries: &DictionaryOptions, registry: &Registry, spec: &Spec) -> Result<()> {
    let used = registry.params(spec)?.pop().and_then(|codec| codec.dictionary_name());
    let mut names = dictionaries.files().into_iter().map(|file| file.name.to_lowercase());
    let Some(name) = names.find(|name| used.as_ref() != Some(name)) else { return Ok(()) };
    Err(usage(format_args!(
        "no codec uses the dictionary `{name}`: name it in the spec, as in `--codec zstd:3,dictionary={name}`"
    )))
}
