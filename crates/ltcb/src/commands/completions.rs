use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use crate::streams;

/// Print the script that completes ltcb's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb completions bash")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args, mut ltcb: Command) -> Result<()> {
    // Into memory first: the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut ltcb, "ltcb", &mut script);
    streams::print(|stdout| stdout.write_all(&script))
}
