use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Registry;
use ltcb_studies::analyze::profile::Profile;

use crate::options::{FormatOption, PlotOption};
use crate::reading::Source;
use crate::streams;

/// Follow the compression ratio along a file, and name its extreme stretches
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze profile book.txt --plot profile.svg")]
pub struct Args {
    /// Any file, or - for standard input
    file: PathBuf,
    /// ppmd gives one continuous stream, and other codecs independent blocks
    #[arg(long, value_name = "SPEC", default_value = "ppmd:order=6,mem=1G")]
    codec: String,
    /// The size of a window [default: 1/250 of the file]
    #[arg(long, value_name = "SIZE", value_parser = ltcb_codec::parse_size)]
    window: Option<u64>,
    /// Compress independent blocks, whatever the codec
    #[arg(long)]
    blocks: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let (plot, spec) = (args.plot.open()?, registry.parse_one(&args.codec)?);
    let (codec, (source, bytes)) = (registry.build(&spec)?, Source::sized(&args.file)?);
    let mut profile = Profile::new(&*codec, bytes, args.window, args.blocks)?;
    source.in_pieces(|piece| Ok(profile.feed(piece)?))?;

    let name = streams::input_name(&args.file);
    args.format.print(&[profile.table(&name, spec.label(), args.format.get())])?;
    plot.draw(|| profile.figure(&name, spec.label()))
}
