//! The command line. Each subcommand's options and work are in its file under `commands`.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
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
    Completions(completions::Args),
    Manual(manual::Args),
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
        Command::Completions(args) => completions::run(&args, Cli::command()),
        Command::Manual(_) => manual::run(Cli::command()),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    /// Asserts that the parser takes each line of `text` that starts with `ltcb`, and counts them.
    fn check_commands(text: &str) -> usize {
        let text = text.replace("\\\n", " ");
        let lines = text.lines().map(str::trim).filter(|line| line.starts_with("ltcb "));
        let check = |line: &str| {
            let words = shlex::split(line).unwrap();
            let words = words
                .iter()
                .take_while(|word| !["|", ">", ">>", "<", "&&"].contains(&word.as_str()));
            if let Err(error) = Cli::try_parse_from(words) {
                panic!("{line}\n{error}");
            }
        };
        lines.map(check).count()
    }

    #[test]
    fn every_subcommand_has_an_example_that_parses() {
        let ltcb = Cli::command();
        let mut commands: Vec<_> = ltcb.get_subcommands().collect();
        while let Some(command) = commands.pop() {
            let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(check_commands(&examples) > 0, "{}", command.get_name());
            commands.extend(command.get_subcommands());
        }
    }

    #[test]
    fn every_command_in_the_manual_parses() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
        let mut commands = 0;
        for page in pages.filter(|page| page.is_file()).chain([root.join("README.md")]) {
            let text = String::from_utf8_lossy(&fs::read(page).unwrap()).into_owned();
            let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh\n"));
            commands += blocks.map(check_commands).sum::<usize>();
        }
        assert!(commands > 20);
    }
}
