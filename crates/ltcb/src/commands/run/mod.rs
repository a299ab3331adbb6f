mod destination;
mod executor;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_corpus::{Cache, Manifest};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_runner::{Existing, Plan, Registry, Results, Settings, Status, Suite};

use self::destination::Destination;
use self::executor::{Executor, ExecutorOptions};
use crate::exit::{self, note, usage, warn};
use crate::interrupt::{Deferred, LastAct};
use crate::options::{CodecOptions, DecompressorOption, FormatOption, LimitOptions, Sources};
use crate::registry::DEFAULT_SPECS;
use crate::tables::counted;
use crate::{interrupt, streams, tables};

const SAMPLE: &str = "sample";

/// Measure codecs on corpora, files or folders
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb run
  ltcb run --corpus canterbury --codec zstd:1..19 --out results.json
  ltcb run --corpus enwik9 --executor slurm --time 2-0 --mem 16G --out enwik9.json
  ltcb run my-files/ --program mine './mine -c' './mine -d'")]
pub struct Args {
    /// Your own files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A built-in corpus, or your own manifest. May be repeated [default: sample]
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    codecs: CodecOptions,
    /// A TOML file of corpora, codecs and programs
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    /// Take no times. Every round trip is still proved
    #[arg(long)]
    size_only: bool,
    /// Compress in independent blocks of this size, such as 64K
    #[arg(long, value_name = "SIZE", value_parser = block_size)]
    block_size: Option<u64>,
    #[command(flatten)]
    limits: LimitOptions,
    /// Save each row as it finishes: .json with everything, or .csv, .md, .tex or .txt
    #[arg(long, value_name = "RESULTS.json")]
    out: Option<PathBuf>,
    /// Replace the --out file if it exists
    #[arg(long, conflicts_with = "resume")]
    force: bool,
    /// Keep the rows in the --out file, and measure only what is missing
    #[arg(long, requires = "out")]
    resume: bool,
    /// List the jobs, and download and measure nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the summary without the rows
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    executor: ExecutorOptions,
}

pub fn run(args: &Args, mut registry: Registry, cache: &Cache) -> Result<ExitCode> {
    let mut suite = match &args.suite {
        Some(path) => Suite::read(path, &mut registry)?,
        None => Suite::default(),
    };
    suite.corpora.extend_from_slice(&args.corpora);
    suite.paths.extend_from_slice(&args.paths);
    suite.specs.extend(args.codecs.specs(&mut registry)?);
    if suite.specs.is_empty() {
        suite.specs = registry.parse_all(DEFAULT_SPECS)?;
    }
    let names_no_data = suite.corpora.is_empty() && suite.paths.is_empty();
    args.paths.iter().try_for_each(|path| refuse_corpus_as_path(path))?;
    if names_no_data {
        suite.corpora.push(SAMPLE.into());
    }

    let mut destination = Destination::new(args.out.as_deref(), args.existing(), &suite.paths)?;
    let mut executor = Executor::new(args, destination.resumable(), &suite.paths)?;
    // Nothing has been written yet, so the same command is the one that carries on.
    let advice = LastAct::new(|| {
        let command = shlex::try_join(command_line().iter().map(String::as_str));
        note(format_args!(
            "\nInterrupted before any job. To carry on:\n  {}",
            command.unwrap_or_default()
        ));
    })?;
    let sources = Sources::new(&suite.corpora, &suite.paths)?;
    let mut inputs = if args.dry_run { sources.preview(cache)? } else { sources.fetch(cache)? };
    destination.drop_own_files(&mut inputs);
    let mut settings = args.limits.settings(args.size_only);
    settings.block_size = args.block_size;
    let plan = Plan::new(&registry, inputs, suite.specs, settings)?;
    let mut results = plan.empty_results(command_line());

    args.decompressors.sizes(&results)?;

    if args.dry_run {
        destination.preview(&mut results)?;
        let finished = executor.uncollected_rows(&plan, &results)?;
        results.rows.extend(finished);
        args.format.print(&[plan_table(&plan, &results)])?;
        return Ok(ExitCode::SUCCESS);
    }
    if cfg!(debug_assertions) && !args.size_only {
        warn("this is a debug build, so its speeds mean little: build with --release");
    }
    let signals = Deferred::begin()?;
    drop(advice);
    destination.open(&mut results)?;
    executor.take_over(signals.flag())?;
    let measured = executor.complete(&plan, &mut results, |results| destination.add_row(results));
    let can_resume = destination.resumable().is_some();
    let leaderboards = args.decompressors.leaderboards(&results);
    let saved = destination.close(&results, leaderboards.as_deref().unwrap_or_default());
    executor.tidy(&plan, measured.is_ok(), saved.is_ok());
    drop(signals);

    // Printed whatever went wrong, so that no finished row is lost.
    let to_stdout = args.out.as_deref().is_some_and(streams::is_standard);
    let format = args.format.or(if to_stdout { Format::Json } else { Format::Table });
    let printed = leaderboards.and_then(|leaderboards| {
        streams::print(|out| tables::write_run(&results, format, args.summary, &leaderboards, out))
    });
    if measured.is_err() || saved.is_err() {
        say_how_to_go_on(&plan, &results, can_resume);
    } else if names_no_data {
        note("\nThat was the built-in sample. For a standard corpus: ltcb run --corpus canterbury");
    }
    measured.and(saved).and(printed)?;
    Ok(exit::status(results.rows.iter().all(|row| row.status == Status::Ok)))
}

impl Args {
    fn existing(&self) -> Existing {
        match (self.resume, self.force) {
            (true, _) => Existing::Resume,
            (_, true) => Existing::Replace,
            _ => Existing::Refuse,
        }
    }
}

fn refuse_corpus_as_path(path: &Path) -> Result<()> {
    let is_corpus = || Manifest::builtin().iter().flatten().any(|known| path == known.name());
    if !path.exists() && is_corpus() {
        let name = path.display();
        return Err(usage(format_args!(
            "there is no file {name}: did you mean `--corpus {name}`?"
        )));
    }
    Ok(())
}

fn block_size(text: &str) -> Result<u64, String> {
    match parse_size(text).map_err(|error| error.to_string())? {
        bytes if bytes < Settings::SMALLEST_BLOCK => {
            Err(format!("a block is at least {} bytes", Settings::SMALLEST_BLOCK))
        }
        bytes => Ok(bytes),
    }
}

fn command_line() -> Vec<String> {
    env::args_os().map(|word| word.to_string_lossy().into_owned()).collect()
}

fn plan_table(plan: &Plan, done: &Results) -> Table {
    let tasks = plan.missing(done);
    let mut table = Table::new(vec![
        Column::text("corpus", "corpus"),
        Column::text("file", "file"),
        Column::text("codec", "codec"),
        Column::number("original_bytes", "bytes"),
    ]);
    for task in &tasks {
        let input = plan.input(*task);
        let names = [&input.corpus, &input.name, plan.spec(*task).label()].map(Cell::text);
        table.push(names.into_iter().chain([Cell::integer(input.bytes)]).collect());
    }
    table.note(format!(
        "{} to run, {} done already.",
        counted(tasks.len(), "job"),
        done.rows.len()
    ));
    table
}

fn say_how_to_go_on(plan: &Plan, results: &Results, can_resume: bool) {
    let cause = if interrupt::exit_status().is_some() { "Interrupted" } else { "Stopped" };
    let left = counted(plan.missing(results).len(), "job");
    if can_resume {
        let words = &results.run.command;
        let words = words.iter().filter(|word| !["--force", "--resume"].contains(&word.as_str()));
        let mut words: Vec<&str> = words.map(String::as_str).collect();
        let end_of_options = words.iter().position(|word| *word == "--").unwrap_or(words.len());
        words.insert(end_of_options, "--resume");
        let command = shlex::try_join(words).unwrap_or_default();
        note(format_args!("{cause} with {left} left. To carry on:\n  {command}"));
    } else {
        note(format_args!("{cause} with {left} left. A run with --out RESULTS.json can resume."));
    }
}
