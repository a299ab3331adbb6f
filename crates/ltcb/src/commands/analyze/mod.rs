//! One file per analysis.

mod grammar;
mod models;
mod reading;

use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::Cache;
use ltcb_runner::Registry;

/// Look inside one file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze models book.txt")]
pub struct Args {
    #[command(subcommand)]
    analysis: Analysis,
}

#[derive(clap::Subcommand)]
enum Analysis {
    Models(models::Args),
    Grammar(grammar::Args),
}

pub fn run(args: &Args, registry: &Registry, _cache: &Cache) -> Result<ExitCode> {
    match &args.analysis {
        Analysis::Grammar(args) => grammar::run(args, registry)?,
        Analysis::Models(args) => models::run(args, registry)?,
    }
    Ok(ExitCode::SUCCESS)
}
