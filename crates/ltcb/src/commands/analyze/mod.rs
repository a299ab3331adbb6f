//! One file per analysis.

mod cleaning;
mod grammar;
mod models;
mod profile;
mod repeats;
mod words;

use anyhow::Result;
use ltcb_runner::Harness;

/// Look inside one file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze models book.txt")]
pub struct Args {
    #[command(subcommand)]
    analysis: Analysis,
}

#[derive(clap::Subcommand)]
enum Analysis {
    Words(words::Args),
    Repeats(repeats::Args),
    Profile(profile::Args),
    Cleaning(cleaning::Args),
    Models(models::Args),
    Grammar(grammar::Args),
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let registry = harness.registry;
    match &args.analysis {
        Analysis::Words(args) => words::run(args),
        Analysis::Repeats(args) => repeats::run(args, harness),
        Analysis::Profile(args) => profile::run(args, registry),
        Analysis::Cleaning(args) => cleaning::run(args),
        Analysis::Grammar(args) => grammar::run(args, registry),
        Analysis::Models(args) => models::run(args, harness),
    }
}
