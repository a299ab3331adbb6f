mod advice;
mod cluster;
mod destination;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::Manifest;
use ltcb_report::Format;
use ltcb_results::{Existing, Results};
use ltcb_runner::{EndedRun, Error, Harness};
use ltcb_studies::leaderboard;
use ltcb_studies::run::{Layout, ShowRows, remaining_jobs};

use self::cluster::ClusterOptions;
use self::destination::Destination;
use crate::exit::{self, note, usage, warn};
use crate::interrupt::OnInterrupt;
use crate::options::{DecompressorOption, FormatOption, RunOptions, SortOption};
use crate::registry::DEFAULT_SPECS;
use crate::{inputs, streams};

const SAMPLE: &str = "sample";
/// A run that names no data is a first look, so it is timed more briefly.
const FIRST_LOOK_SECONDS: f64 = 0.4;
const FIRST_LOOK_RUNS: u32 = 3;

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
    run: RunOptions,
    /// Take no times. Every round trip is still proved
    #[arg(long)]
    size_only: bool,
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
    pub dry_run: bool,
    /// In CSV and JSON, print the summary in place of the rows
    #[arg(long)]
    summary: bool,
    /// Also print a line for each file and codec
    #[arg(long, conflicts_with = "summary")]
    rows: bool,
    #[command(flatten)]
    sort: SortOption,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    cluster: ClusterOptions,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let given = args.run.read(&args.corpora, &args.paths)?;
    let mut description = given.description();
    description.settings.size_only |= args.size_only;
    let specs = if description.codecs.is_empty() {
        description.default_to_codecs(DEFAULT_SPECS);
        harness.specs(&description)?
    } else {
        given.specs(harness.registry)?
    };
    args.run.refuse_unused(&specs)?;
    args.paths.iter().try_for_each(|path| refuse_corpus_as_path(path))?;
    let names_no_data = !description.has_data();
    if names_no_data {
        description.corpora.push(SAMPLE.into());
        if !description.settings.has_effort() {
            description.settings.min_time_seconds = Some(FIRST_LOOK_SECONDS);
            description.settings.runs = Some(FIRST_LOOK_RUNS);
        }
    }

    // Every mistake that can be found is found before anything is downloaded or written.
    let order = args.sort.sort;
    let mut destination =
        Destination::new(args.out.as_deref(), args.existing(), order, &description.paths)?;
    let options = ltcb_runner::RunOptions {
        command: advice::command_line(),
        saved_to: destination.resumable(),
        slurm: args.cluster.slurm(&description)?,
        is_dry: args.dry_run,
        ..Default::default()
    };
    options.check()?;

    let early_advice = OnInterrupt::new(advice::say_to_start_again);
    let gather = if args.dry_run { inputs::preview } else { inputs::fetch };
    let mut inputs = gather(harness, &description)?;
    if cfg!(debug_assertions) && !description.settings.size_only && !args.dry_run {
        warn("this is a debug build, so its speeds mean little: build with --release");
    }
    let (mut own_error, decompressors) = (None, &args.decompressors.decompressors);
    let mut on_rows = |results: &Results| {
        let known = leaderboard::by_label(results, decompressors).map_err(Into::into);
        let updated = known.and_then(|_| destination.update(results));
        own_error = updated.err();
        if own_error.is_some() { Err(Error::Interrupted) } else { Ok(()) }
    };
    let files = std::mem::take(&mut inputs.files);
    let ended = harness.run(&description, files, specs, &options, &mut on_rows);
    drop(early_advice);
    if own_error.is_none() && matches!(ended, Err(Error::Interrupted)) {
        advice::say_to_start_again();
    }
    let mut cause = |error: Error| own_error.take().unwrap_or(error.into());
    let EndedRun { plan, results, outcome } = ended.map_err(&mut cause)?;
    let measured = outcome.map_err(cause);
    if args.dry_run {
        args.format.print(&[remaining_jobs(&plan, &results)])?;
        return Ok(ExitCode::SUCCESS);
    }
    let leaderboards = leaderboard::brief(&results, decompressors);

    let saved = destination.close(&results, leaderboards.as_deref().unwrap_or_default());

    let planned_files = plan.files();
    advice::say_which_files_are_left_out(&results, &planned_files);
    let results = results.of_files(&planned_files);
    let conditions = results.conditions();
    conditions.caveats(&conditions).iter().for_each(|mismatch| warn(&mismatch.caveat("times")));
    if names_no_data && measured.is_ok() {
        note("This is the built-in sample. For a standard corpus: ltcb run --corpus canterbury");
    }
    // Printed whatever went wrong, so that no finished row is lost.
    let boards = leaderboard::brief(&results, decompressors).map_err(Into::into);
    let screen = args.format.wide.screen(true);
    let layout = Layout { order, format: args.format(), show_rows: args.show_rows(), screen };
    let printed =
        boards.and_then(|boards| streams::print(|out| layout.write(&results, &boards, out)));
    if measured.is_err() || saved.is_err() {
        advice::say_how_to_carry_on(&plan, &results, options.saved_to.is_some());
    }
    measured.and(saved).and(printed)?;
    Ok(exit::status(results.are_ok()))
}

impl Args {
    fn format(&self) -> Format {
        let to_stdout = self.out.as_deref().is_some_and(destination::is_printed);
        self.format.or(if to_stdout { Format::Json } else { Format::Table })
    }

    fn show_rows(&self) -> ShowRows {
        match (self.summary, self.rows) {
            (true, _) => ShowRows::Never,
            (_, true) => ShowRows::Always,
            _ => ShowRows::ForScripts,
        }
    }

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
