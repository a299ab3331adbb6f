//! The command line. Each subcommand's options and work are in its file under `commands`.

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use ltcb_runner::Registry;

use crate::commands::*;
use crate::options::CacheOptions;

/// Benchmarks lossless compressors on standard corpora, and proves every round trip.
#[derive(Parser)]
#[command(name = "ltcb", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    cache: CacheOptions,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Report(report::Args),
    Check(check::Args),
    Compare(compare::Args),
    Represent(represent::Args),
    Reproduce(reproduce::Args),
    Audit(audit::Args),
    Generate(generate::Args),
    Entropy(entropy::Args),
    Analyze(analyze::Args),
    Clean(clean::Args),
    Codecs(codecs::Args),
    Corpus(corpus::Args),
    Compress(compress::Args),
    Decompress(decompress::Args),
}

pub fn dispatch(registry: Registry) -> anyhow::Result<ExitCode> {
    let Cli { command, cache } = Cli::parse();
    let cache = cache.open();
    match command {
        Command::Run(args) => run::run(&args, registry, &cache),
        Command::Report(args) => report::run(&args, &registry),
        Command::Check(args) => check::run(&args, registry, &cache),
        Command::Compare(args) => compare::run(&args, &registry),
        Command::Represent(args) => represent::run(&args, registry, &cache),
        Command::Reproduce(args) => reproduce::run(&args, &registry, &cache),
        Command::Audit(args) => audit::run(&args, registry, &cache),
        Command::Generate(args) => generate::run(&args),
        Command::Entropy(args) => entropy::run(&args, registry, &cache),
        Command::Analyze(args) => analyze::run(&args, &registry, &cache),
        Command::Clean(args) => clean::run(&args),
        Command::Codecs(args) => codecs::run(&args, &registry),
        Command::Corpus(args) => corpus::run(&args, &cache),
        Command::Compress(args) => compress::run(&args, &registry),
        Command::Decompress(args) => decompress::run(&args, &registry),
    }
}
