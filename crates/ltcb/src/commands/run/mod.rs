mod advice;
mod destination;
mod executor;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::Manifest;
use ltcb_report::Format;
use ltcb_results::{Existing, Results, Row};
use ltcb_runner::{Plan, Registry, SlurmLifeCycle};
use ltcb_studies::Harness;
use ltcb_views::run::{self as view, ShowRows};

use self::destination::Destination;
use self::executor::ExecutorOptions;
use crate::exit::{self, note, usage, warn};
use crate::interrupt::{self, StopFlag};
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
    dry_run: bool,
    /// Print the summary without the rows
    #[arg(long)]
    summary: bool,
    /// Print the rows even if there are 100 files or more
    #[arg(long, conflicts_with = "summary")]
    rows: bool,
    #[command(flatten)]
    sort: SortOption,
    #[command(flatten)]
    decompressors: DecompressorOption,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    executor: ExecutorOptions,
}

pub fn run(
    args: &Args,
    registry: &Registry,
    harness: Harness,
    stop: &StopFlag,
) -> Result<ExitCode> {
    let given = args.run.read(&args.corpora, &args.paths)?;
    let mut description = given.description();
    description.settings.size_only |= args.size_only;
    let specs = if description.codecs.is_empty() {
        description.default_to_codecs(DEFAULT_SPECS);
        harness.specs(&description)?
    } else {
        given.specs(registry)?
    };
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
    let mut destination =
        Destination::new(args.out.as_deref(), args.existing(), &description.paths)?;
    destination.carry_on_with_medians(&mut description.settings);
    let results_file = destination.resumable();
    let can_resume = results_file.is_some();
    let life_cycle = results_file
        .map(|path| SlurmLifeCycle::new(path, args.existing(), args.executor.is_slurm()));
    let mut life_cycle = life_cycle.transpose()?;
    args.executor.validate(&description)?;
    let executor = (!args.dry_run).then(|| args.executor.executor(results_file)).transpose()?;

    let early_advice = advice::on_early_interrupt();
    let gather = if args.dry_run { inputs::preview } else { inputs::fetch };
    let mut inputs = gather(harness, &description)?;
    let plan = harness.plan(&description, std::mem::take(&mut inputs.files), specs)?;
    let mut results = plan.empty_results(advice::command_line());
    results.run.name_data(&description);
    args.decompressors.sizes(&results)?;

    let Some(executor) = executor else {
        destination.preview(&mut results)?;
        results.rows.extend(uncollected_rows(life_cycle.as_ref(), &plan, &results)?);
        args.format.print(&[view::remaining_jobs(&plan, &results)])?;
        return Ok(ExitCode::SUCCESS);
    };
    if cfg!(debug_assertions) && !description.settings.size_only {
        warn("this is a debug build, so its speeds mean little: build with --release");
    }
    let signals = stop.catch_signals()?;
    drop(early_advice);
    let planned_files = results.files.clone();
    destination.open(&mut results)?;
    if let Some(life_cycle) = &life_cycle {
        life_cycle.take_over(stop.get())?;
    }
    let at_once = args.executor.jobs_at_once(&description);
    let measured =
        collect(life_cycle.as_ref(), &plan, &mut results, &mut destination).and_then(|()| {
            harness
                .complete(&plan, &mut results, &*executor, at_once, |all| destination.add_row(all))
        });
    // Ctrl-C cancels the array tasks, and any other ending leaves them for `--resume`.
    if let Some(life_cycle) =
        life_cycle.as_mut().filter(|_| measured.is_err() && interrupt::was_ctrl_c())
        && let Err(error) = life_cycle.cancel(&plan, &mut results)
    {
        warn(&error.to_string());
    }
    let leaderboards = args.decompressors.leaderboards(&results);
    let order = args.sort.get();
    let saved = destination.close(&results, order, leaderboards.as_deref().unwrap_or_default());
    if let Some(life_cycle) = life_cycle {
        advice::say_what_is_left(life_cycle.finish(&plan, measured.is_ok(), saved.is_ok()));
    }
    drop(signals);

    advice::say_which_files_are_left_out(&results, &planned_files);
    let results = results.of_files(&planned_files);
    let conditions = results.conditions();
    conditions.caveats(&conditions).iter().for_each(|mismatch| warn(&mismatch.caveat("times")));
    // Printed whatever went wrong, so that no finished row is lost.
    let printed = args.decompressors.leaderboards(&results).and_then(|leaderboards| {
        streams::print(|out| {
            view::write_in_order(
                &results,
                order,
                args.format(),
                args.show_rows(),
                &leaderboards,
                out,
            )
        })
    });
    if measured.is_err() || saved.is_err() {
        advice::say_how_to_carry_on(&plan, &results, can_resume);
    } else if names_no_data {
        note("\nThat was the built-in sample. For a standard corpus: ltcb run --corpus canterbury");
    }
    measured.and(saved).and(printed)?;
    Ok(exit::status(results.are_ok()))
}

/// Saves the rows that an earlier run's array tasks have finished.
fn collect(
    life_cycle: Option<&SlurmLifeCycle>,
    plan: &Plan,
    results: &mut Results,
    destination: &mut Destination,
) -> Result<()> {
    for row in uncollected_rows(life_cycle, plan, results)? {
        results.rows.push(row);
        destination.add_row(results)?;
    }
    Ok(())
}

fn uncollected_rows(
    life_cycle: Option<&SlurmLifeCycle>,
    plan: &Plan,
    results: &Results,
) -> Result<Vec<Row>> {
    let rows = life_cycle.map(|life_cycle| life_cycle.uncollected_rows(plan, results));
    Ok(rows.transpose()?.unwrap_or_default())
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
            _ => ShowRows::IfFew,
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
