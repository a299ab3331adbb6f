//! The command line. Each subcommand's options are in its file under `commands`.

use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser, Subcommand};
use ltcb_files::hide_credentials;
use ltcb_runner::{Harness, Registry};

use crate::commands::*;
use crate::options::CacheOptions;
use crate::progress::{Console, Transfers};
use crate::{exit, streams};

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
    Recommend(recommend::Args),
    Report(report::Args),
    Check(check::Args),
    Compare(compare::Args),
    Leaderboard(leaderboard::Args),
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
    Train(train::Args),
    Completions(completions::Args),
    Manual(manual::Args),
}

pub fn dispatch(registry: Registry) -> anyhow::Result<ExitCode> {
    // Caught, so that a write beyond `ulimit -f` fails as it would on a full disk.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default())?;
    let Cli { command, cache } = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(mistake) if mistake.use_stderr() => {
            // It quotes what was typed. Only clap can print it in colour.
            let message = mistake.to_string();
            if hide_credentials(&message) == message {
                mistake.exit()
            }
            exit::note(message.trim_end());
            return Ok(exit::USAGE.into());
        }
        // Left to itself, clap ignores a failure to write help or the version.
        Err(help) => return streams::print(|_| help.print()).map(|()| ExitCode::SUCCESS),
    };
    let (cache, console) = (Arc::new(cache.open()?), Console::default());
    let is_dry = matches!(&command, Command::Run(args) if args.dry_run);
    let corpora = cache.clone();
    let registry = registry.with_corpora(move |corpus| match is_dry {
        true => Ok(corpora.preview(corpus, &Transfers::default())),
        false => corpora.fetch(corpus, &Transfers::default()),
    });
    #[cfg(feature = "lm")]
    let registry = registry.with_models(crate::models::Store { cache: cache.clone(), is_dry });
    let harness = Harness::new(&registry, &cache, &console);
    let done = |()| ExitCode::SUCCESS;
    match command {
        Command::Run(args) => run::run(&args, harness),
        Command::Recommend(args) => recommend::run(&args, harness),
        Command::Report(args) => report::run(&args, harness).map(done),
        Command::Check(args) => check::run(&args, harness),
        Command::Compare(args) => compare::run(&args, harness).map(done),
        Command::Leaderboard(args) => leaderboard::run(&args, harness).map(done),
        Command::Represent(args) => represent::run(&args, harness),
        Command::Reproduce(args) => reproduce::run(&args, harness),
        Command::Audit(args) => audit::run(&args, harness),
        Command::Generate(args) => generate::run(&args).map(done),
        Command::Entropy(args) => entropy::run(&args, harness),
        Command::Analyze(args) => analyze::run(&args, harness).map(done),
        Command::Clean(args) => clean::run(&args).map(done),
        Command::Codecs(args) => codecs::run(&args, &registry).map(done),
        Command::Corpus(args) => corpus::run(&args, &cache),
        Command::Compress(args) => compress::run(&args, &registry).map(done),
        Command::Decompress(args) => decompress::run(&args, &registry).map(done),
        Command::Train(args) => train::run(&args, harness).map(done),
        Command::Completions(args) => completions::run(&args, Cli::command()).map(done),
        Command::Manual(_) => manual::run(Cli::command()).map(done),
    }
}
