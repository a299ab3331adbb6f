//! Mahoney's filter from a Wikipedia dump to clean text.

use std::process::ExitCode;

use anyhow::{Result, bail};

/// Filter a Wikipedia dump down to lower-case letters and spaces (not built yet)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb clean enwik9 fil9")]
pub struct Args {}

pub fn run(_args: &Args) -> Result<ExitCode> {
    bail!("`clean` is not built yet")
}
