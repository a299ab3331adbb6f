use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::{Exclusions, Manifest};
use ltcb_report::Format;
use ltcb_results::{Commit, History, Results};
use ltcb_runner::Harness;
use ltcb_studies::check::{Check, Judge, Purpose, Rules, SpeedGate, Tolerance, records, tables};
use ltcb_studies::counted;

use crate::exit::{self, note, usage, warn};
use crate::options::{FormatOption, GivenRun, RunOptions, bootstrap, one_of};
use crate::output::Output;
use crate::streams::{self, read_results};
use crate::{claims, inputs};

const JUDGES: &[(&str, Judge)] = &[("rows", Judge::Rows), ("total", Judge::Total)];

/// Fail if any compressed size is worse than a baseline's
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb check --baseline baseline.json --update --corpus canterbury \\
    --program mine './mine -c' './mine -d'
  ltcb check --baseline baseline.json
  ltcb check results.json --baseline baseline.json --tolerance 0.1% --summary summary.md")]
pub struct Args {
    /// A results file [default: measure what the baseline names]
    #[arg(value_name = "RESULTS")]
    results: Option<PathBuf>,
    /// The sizes to hold to. The programs that it names are run
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Write the baseline, or accept the new sizes into it
    #[arg(long)]
    update: bool,
    /// How much a size may grow: bytes, or a percentage such as 0.1%
    #[arg(long, value_name = "BYTES|PERCENT%", default_value = "0")]
    tolerance: Tolerance,
    /// Hold each row to the baseline, or each codec's total on each corpus
    #[arg(long, default_value = "rows", ignore_case = true, value_parser = one_of(JUDGES))]
    judge: Judge,
    /// Also fail on a gain, until --update has put it in the baseline
    #[arg(long)]
    ratchet: bool,
    /// A corpus to add to those that the baseline names. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// A file or folder to add likewise. May be repeated
    #[arg(long = "path", value_name = "PATH")]
    paths: Vec<String>,
    #[command(flatten)]
    run: RunOptions,
    /// Also fail if a codec is slower than in this timed run, whose programs are run again
    #[arg(long, value_name = "EARLIER.json", conflicts_with = "update")]
    speed: Option<PathBuf>,
    /// How sure, from 0.5 to 0.999
    #[arg(long, default_value = "0.99", value_name = "LEVEL", requires = "speed")]
    confidence: f64,
    /// Write a markdown summary, for a pull request
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Write mean bpc in github-action-benchmark's customSmallerIsBetter form
    #[arg(long, value_name = "FILE")]
    benchmark_json: Option<PathBuf>,
    /// Add a line for this commit, which `report --history` plots
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// The commit's name in the history [default: GITHUB_SHA, or else git's HEAD]
    #[arg(long, value_name = "NAME", requires = "history")]
    commit: Option<String>,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    if streams::is_standard(&args.baseline) {
        return Err(usage("the baseline must be a file"));
    }
    let mut only_read =
        args.results.iter().chain(&args.speed).chain((!args.update).then_some(&args.baseline));
    only_read.try_for_each(|path| claims::declare_input(path))?;
    claims::declare_own(&args.baseline);
    let paths = Vec::from_iter(args.paths.iter().map(PathBuf::from));
    let given = args.run.read(&args.corpora, &paths)?;
    if args.results.is_none() {
        given.check_suites_programs(harness)?;
    }
    let mut check = Check::open(&args.baseline, given.description(), args.purpose()?)?;
    let rewrite = args.update.then(|| Output::create(&args.baseline, true)).transpose()?;
    let history = args.history.as_deref().map(|path| args.open_history(path)).transpose()?;
    let (summary, benchmark) =
        (Output::replacing(&args.summary)?, Output::replacing(&args.benchmark_json)?);

    let results = match &args.results {
        Some(path) => {
            let results = read_results(path)?;
            check.use_results(harness, &results)?;
            results
        }
        None => args.measure(&mut check, &given, harness)?,
    };
    check.match_files(harness, &results);
    let rules = Rules { tolerance: args.tolerance, judge: args.judge, ratchet: args.ratchet };
    let found = check.judge(&results, rules)?;
    tables::warnings(&found).iter().for_each(|warning| warn(warning));
    if found.changed_setting.is_some()
        && history.as_ref().is_some_and(|(_, earlier, _)| !earlier.commits.is_empty())
    {
        warn(
            "a history stores no settings, so it will show this as a change in bpc: start a new one",
        );
    }
    args.format.print(&tables::tables(&found, usize::MAX))?;
    if let Some(output) = summary {
        output.fill(|file| file.write_all(tables::summary(&found)?.as_bytes()))?;
    }
    let readings = records::readings(&results);
    if let Some(output) = benchmark {
        output.fill(|file| records::smaller_is_better(&readings).write(Format::Json, file))?;
    }
    if let Some((output, mut history, commit)) = history {
        let line = Commit::new(commit, results.run.date.clone(), readings);
        if let Some(file) = output.file() {
            History::record_in(file, &line)?;
        } else {
            history.record(line);
            output.fill(|file| history.write(file))?;
        }
    }

    let Some(rewrite) = rewrite else {
        if found.is_update_due() {
            note("An update is due: keep the gain with --update.");
        } else if !(found.sizes_pass() && found.counts_pass()) {
            note("If the change is meant, accept it with --update.");
        }
        return Ok(exit::status(found.pass()));
    };
    let baseline = check.updated_baseline(&results)?;
    rewrite.fill(|file| baseline.write(file))?;
    let sizes = counted(baseline.sizes.len(), "size");
    note(format_args!("Wrote {sizes} to {}.", args.baseline.display()));
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn purpose(&self) -> Result<Purpose> {
        let Some(path) = &self.speed else {
            return Ok(if self.update { Purpose::Update } else { Purpose::Sizes });
        };
        let bootstrap = bootstrap(self.confidence, 1)?;
        let gate = SpeedGate::new(streams::read_named(path)?, bootstrap)?;
        Ok(Purpose::SizesAndSpeeds(Box::new(gate)))
    }

    /// The output, what the file holds already, and the name of this commit.
    fn open_history(&self, path: &Path) -> Result<(Output, History, String)> {
        let output = Output::create(path, true)?;
        let earlier = output.file().filter(|file| file.exists()).map(|_| History::read(path));
        let earlier = earlier.transpose()?.unwrap_or_default();
        Ok((output, earlier, self.commit.clone().map_or_else(records::current_commit, Ok)?))
    }

    fn measure(&self, check: &mut Check, given: &GivenRun, harness: Harness) -> Result<Results> {
        let locate = |error| given.locate(error).located_in_baseline(&self.baseline);
        let description = check.description()?;
        let specs = harness.specs(description).map_err(locate)?;
        self.run.refuse_unused(&specs)?;
        for name in &description.corpora {
            Manifest::find(name).map_err(|error| locate(error.into()))?;
        }
        Exclusions::new(&description.exclude, &[]).map_err(|error| locate(error.into()))?;
        let inputs = inputs::fetch(harness, description)?;
        Ok(check.measure(harness, inputs.files.clone(), specs)?)
    }
}
