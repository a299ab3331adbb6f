use std::path::PathBuf;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_runner::Harness;

use crate::exit::{note, usage};
use crate::inputs;
use crate::options::ExcludeOption;
use crate::output::Output;

/// Train a dictionary on all of your files, to deploy
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ltcb train messages/ --codec zstd:trained=64K --out messages.dict"
)]
pub struct Args {
    /// Files and folders, with one message in each file
    #[arg(value_name = "PATH", required_unless_present = "corpora")]
    paths: Vec<PathBuf>,
    /// A built-in corpus, or your own manifest. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    exclude: ExcludeOption,
    /// A spec with trained=SIZE, as `ltcb run` measured it
    #[arg(long, value_name = "SPEC")]
    codec: String,
    /// Take each block of this size as a message
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<u64>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace it if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let registry = harness.registry;
    let Some(training) = registry.training(&registry.parse_one(&args.codec)?) else {
        return Err(usage("the codec needs the key trained=SIZE, as in zstd:trained=64K"));
    };
    let mut description = args.exclude.data(&args.corpora, &args.paths);
    description.settings.block_size = args.block_size;
    description.validate().map_err(usage)?;
    let output = Output::create(&args.out, args.force)?;
    let inputs = inputs::fetch(harness, &description)?;
    let dictionary = ltcb_runner::train(training, &inputs.files, args.block_size)?;
    output.fill(|output| output.write_all(&dictionary))?;
    note(format_args!(
        "Wrote a dictionary of {} bytes. It has seen these files, so measure it on others.",
        dictionary.len()
    ));
    Ok(())
}
