mod blame;
mod findings;
mod records;
mod speed;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use ltcb_analysis::gate::{self, Change, Tolerance};
use ltcb_corpus::{Cache, Manifest};
use ltcb_runner::gate::Baseline;
use ltcb_runner::{Plan, Registry, Results};

use self::records::RecordOptions;
use self::speed::SpeedOptions;
use crate::exit::{self, note, usage, warn};
use crate::measure;
use crate::options::{CodecOptions, FormatOption, LimitOptions, Sources};
use crate::streams::{self, Output, read_results};
use crate::tables::counted;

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
    /// How much a row may grow: bytes, or a percentage such as 0.1%
    #[arg(long, value_name = "BYTES|PERCENT%", default_value = "0", value_parser = tolerance)]
    tolerance: Tolerance,
    /// A corpus to add to those that the baseline names. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// A file or folder to add likewise. May be repeated
    #[arg(long = "path", value_name = "PATH")]
    paths: Vec<String>,
    #[command(flatten)]
    codecs: CodecOptions,
    #[command(flatten)]
    speed: SpeedOptions,
    #[command(flatten)]
    records: RecordOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, mut registry: Registry, cache: &Cache) -> Result<ExitCode> {
    let mut baseline = args.read_baseline()?;
    let rewrite = args.update.then(|| Output::create(&args.baseline, true)).transpose()?;
    let inputs = [Some(&args.baseline), args.results.as_ref(), args.speed.path()];
    let records = args.records.open(&Vec::from_iter(inputs.into_iter().flatten()))?;
    let speed_gate = args.speed.open()?;
    let results = match &args.results {
        Some(path) => args.given(read_results(path)?, &mut baseline)?,
        None => (args.measure(&baseline, &mut registry, cache))
            .map_err(|error| blame::locate(error, &args.baseline))?,
    };

    let findings = gate::check(&baseline, &results, args.tolerance);
    let speeds = speed_gate.map(|gate| gate.judge(&results)).transpose()?;
    let sizes_hold = !findings.iter().any(|finding| finding.change.fails());
    let passed = sizes_hold && speeds.as_ref().is_none_or(|speeds| speeds.hold);
    let title = match (args.update, passed) {
        (true, _) => "Changes to the baseline",
        (_, true) => "The check passed",
        _ => "The check failed",
    };
    let tables = |most_rows| {
        let sizes = findings::table(&findings, most_rows).with_title(title);
        Vec::from_iter([sizes].into_iter().chain(speeds.iter().map(|speeds| speeds.table.clone())))
    };
    args.format.print(&tables(usize::MAX))?;
    records.write(&results, &tables(findings::MOST_IN_A_SUMMARY))?;

    let Some(rewrite) = rewrite else {
        if !sizes_hold {
            note("If the change is meant, accept it with --update.");
        }
        return Ok(exit::status(passed));
    };
    let is_unfinished = results.rows.len() < results.files.len() * results.codecs.len();
    if is_unfinished || findings.iter().any(|finding| finding.change == Change::Failed) {
        bail!("{} is left as it was: some jobs failed or have no row", args.baseline.display());
    }
    baseline.accept(&results);
    rewrite.fill(|file| baseline.write(file))?;
    note(format_args!(
        "Wrote {} to {}.",
        counted(baseline.sizes.len(), "size"),
        args.baseline.display()
    ));
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// The baseline, with what the command line adds to it.
    fn read_baseline(&self) -> Result<Baseline> {
        let name = self.baseline.display();
        if streams::is_standard(&self.baseline) {
            return Err(usage("the baseline must be a file"));
        }
        let mut baseline = match self.baseline.try_exists() {
            Ok(false) if self.update => Baseline::default(),
            Ok(false) => return Err(usage(format_args!("there is no {name}: --update writes it"))),
            _ => Baseline::read(&self.baseline)?,
        };
        if baseline.sizes.is_empty() && !self.update {
            return Err(usage(format_args!("{name} has no sizes to hold to: --update adds them")));
        }
        baseline.corpora.extend_from_slice(&self.corpora);
        baseline.paths.extend_from_slice(&self.paths);
        self.codecs.add_to(&mut baseline);
        Ok(baseline)
    }

    fn measure(
        &self,
        baseline: &Baseline,
        registry: &mut Registry,
        cache: &Cache,
    ) -> Result<Results> {
        let specs = CodecOptions::of(baseline).specs(registry)?;
        if specs.is_empty() || baseline.corpora.is_empty() && baseline.paths.is_empty() {
            return Err(usage(
                "the baseline needs data and a codec: give --corpus or --path, and --codec or --program",
            ));
        }
        let paths = Vec::from_iter(baseline.paths.iter().map(PathBuf::from));
        let sources = Sources::new(&baseline.corpora, &paths)?;
        let mut inputs = sources.fetch(cache)?;
        // A baseline in the folder that it measures would change its own input.
        if let Ok(own) = self.baseline.canonicalize() {
            inputs.retain(|input| input.path.canonicalize().ok().as_ref() != Some(&own));
        }
        let size_only = self.speed.path().is_none();
        let mut settings = self.limits.settings(size_only);
        settings.block_size = baseline.block_size;
        let plan = Plan::new(registry, inputs, specs, settings)?;
        let mut results = plan.empty_results(Vec::new());
        measure::complete(&plan, &mut results, None, self.limits.jobs(size_only), |_| Ok(()))?;
        Ok(results)
    }

    /// Vets a results file and, for an update, makes the baseline name what it measured.
    fn given(&self, results: Results, baseline: &mut Baseline) -> Result<Results> {
        if !self.update {
            if results.run.settings.block_size != baseline.block_size {
                return Err(usage("the results and the baseline have different block sizes"));
            }
            return Ok(results);
        }
        baseline.codecs.clear();
        baseline.programs.clear();
        for info in &results.codecs {
            let last_stage = info.codec.rsplit('+').next().unwrap_or_default();
            if let Some(program) = &info.program {
                baseline.set_program(last_stage, &program.compress, &program.decompress);
            }
            if info.program.is_none() || last_stage != info.codec {
                baseline.codecs.push(info.codec.clone());
            }
        }
        let built_in = Manifest::builtin()?;
        let is_built_in = |name: &str| built_in.iter().any(|corpus| corpus.name() == name);
        baseline.corpora.retain(|name| !is_built_in(&name.to_lowercase()));
        let can_find_own = !baseline.corpora.is_empty() || !baseline.paths.is_empty();
        for files in results.files.chunk_by(|a, b| a.corpus == b.corpus) {
            let corpus = &files[0].corpus;
            if is_built_in(corpus) {
                baseline.corpora.push(corpus.clone());
            } else if !can_find_own {
                warn(&format!(
                    "to rerun `{corpus}` without RESULTS, name it with --path or --corpus"
                ));
            }
        }
        Ok(results)
    }
}

fn tolerance(text: &str) -> Result<Tolerance, &'static str> {
    let tolerance = match text.strip_suffix('%') {
        Some(number) => (number.trim().parse().ok())
            .filter(|percent: &f64| percent.is_finite() && *percent >= 0.0)
            .map(Tolerance::Percent),
        None => text.parse().ok().map(Tolerance::Bytes),
    };
    tolerance.ok_or("write whole bytes, such as 16, or a percentage, such as 0.1%")
}
