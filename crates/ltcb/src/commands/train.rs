use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Harness;

use crate::exit::{note, usage};
use crate::inputs;
use crate::options::{FolderOptions, MessageOptions};
use crate::output::Output;
use crate::streams::is_standard_output;

/// Train a dictionary on all of your files, to deploy
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ltcb train messages/ --codec zstd:trained=64K --out messages.dict"
)]
pub struct Args {
    /// Files and folders, in which each file is a message unless it is cut
    #[arg(value_name = "PATH", required_unless_present = "corpora")]
    paths: Vec<PathBuf>,
    /// A built-in corpus, or your own manifest. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    folders: FolderOptions,
    /// A spec with trained=SIZE, as `ltcb run` measured it
    #[arg(long, value_name = "SPEC")]
    codec: String,
    #[command(flatten)]
    messages: MessageOptions,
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
    let mut description = args.folders.content(&args.corpora, &args.paths);
    args.messages.add_one_size_to(&mut description)?;
    if !args.force && args.out.is_file() && !is_standard_output(&args.out) {
        return Err(usage(format_args!(
            "{} exists, and nothing else can decompress what was compressed with it: \
             keep using it, or give --out another name",
            args.out.display()
        )));
    }
    let output = Output::create(&args.out, args.force)?;
    let inputs = inputs::fetch(harness, &description)?;
    let dictionary = registry.train(training, &inputs.files, &description.settings)?;
    output.fill(|output| output.write_all(&dictionary))?;
    note(format_args!(
        "Wrote a dictionary of {} bytes. It has seen this data, so measure it on other data.",
        dictionary.len()
    ));
    Ok(())
}
