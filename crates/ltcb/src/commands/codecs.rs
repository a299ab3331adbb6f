use anyhow::Result;
use ltcb_runner::Registry;

use crate::options::FormatOption;

/// List the codecs, with their levels, keys and library versions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb codecs --format csv")]
pub struct Args {
    /// List only the known tools, such as zpaq-cli, and which are installed
    #[arg(long)]
    tools: bool,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let mut tables = match args.tools {
        true => Vec::new(),
        false => ltcb_studies::codecs::tables(registry.families(), args.format.get())?,
    };
    tables.push(ltcb_studies::codecs::tools());
    args.format.print(&tables)
}
