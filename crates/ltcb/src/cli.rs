//! The command line. Each subcommand's options and work are in its file under `commands`.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Benchmarks lossless compressors on standard corpora, and proves every round trip.
#[derive(Parser)]
#[command(name = "ltcb", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

pub fn dispatch() -> anyhow::Result<ExitCode> {
    match Cli::parse().command {}
}
