use std::process::ExitCode;

use anyhow::Result;
use ltcb_runner::Registry;

use crate::options::FormatOption;

/// List the codecs, with their levels, keys and library versions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb codecs --format csv")]
pub struct Args {
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    args.format.print(&ltcb_views::codecs::tables(registry.families(), args.format.get())?)?;
    Ok(ExitCode::SUCCESS)
}
