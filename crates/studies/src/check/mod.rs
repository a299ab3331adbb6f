//! The gate for CI: measures what a baseline names, and holds the sizes to it.

mod checkout;
mod count_gate;
mod gate;
mod overall;
pub mod records;
mod speed_gate;
pub mod tables;
mod turns;

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ltcb_corpus::{Input, Manifest, is_version_control};
use ltcb_report::Note;
use ltcb_results::{
    Baseline, CodecChoice, Conditions, FileInfo, Mismatch, ProgramCommands, Quantity, Results,
    RunDescription, Settings, Status, YARDSTICK,
};
use ltcb_runner::{Harness, Spec};

use self::count_gate::{CountFinding, CountFindings};
use self::gate::{Change, SizeFinding};
pub use self::gate::{Judge, Rules, Tolerance};
use self::speed_gate::SpeedFindings;
pub use self::speed_gate::SpeedGate;
use crate::error::{Error, Result};
use crate::tables::notes;

/// No codec is timed again once measuring has taken this long.
const MAX_TIME_TO_DECIDE: Duration = Duration::from_secs(600);

/// What a check is for.
pub enum Purpose {
    /// To fail if a size has grown.
    Sizes,
    /// To fail if a size has grown or a speed has dropped.
    SizesAndSpeeds(Box<SpeedGate>),
    /// To accept the new sizes into the baseline, which need not exist yet.
    Update,
}

/// A baseline, and the run that is held to it.
pub struct Check {
    path: PathBuf,
    baseline: Baseline,
    /// What the user gave beside the baseline.
    added: RunDescription,
    description: RunDescription,
    purpose: Purpose,
    /// The name that the results give to the checkout, once the baseline has taken it.
    checkout: Option<String>,
}

/// What a check found.
pub struct CheckFindings<'a> {
    /// One for each row, the worst first.
    sizes: Vec<SizeFinding<'a>>,
    rules: Rules,
    /// How an update changes the settings, so that the old and the new sizes cannot be compared.
    pub changed_setting: Option<Mismatch>,
    counts: CountFindings<'a>,
    speeds: Option<SpeedFindings>,
    is_update: bool,
    packed_files: Option<Note>,
}

impl CheckFindings<'_> {
    /// Whether no size fails the gate.
    pub fn sizes_pass(&self) -> bool {
        !(self.rules.find_worse(&self.sizes) || self.rules.ratchet && self.is_update_due())
    }

    /// Whether nothing is worse, and there is a gain that the baseline does not hold yet.
    pub fn is_update_due(&self) -> bool {
        !self.rules.find_worse(&self.sizes) && self.rules.find_gain(&self.sizes)
    }

    /// Whether no count of instructions fails the gate.
    pub fn counts_pass(&self) -> bool {
        !self.counts.judged.iter().any(CountFinding::fails)
    }

    /// Whether no size, count or speed fails the gate.
    pub fn pass(&self) -> bool {
        let mut speeds = self.speeds.iter().flat_map(|speeds| &speeds.findings);
        self.sizes_pass() && self.counts_pass() && !speeds.any(|finding| finding.change.fails())
    }
}

impl Check {
    /// Reads the baseline at `path`, and adds the data, codecs and settings of `added` to its run.
    pub fn open(path: &Path, added: RunDescription, purpose: Purpose) -> Result<Self> {
        let mut baseline = read_baseline(path, matches!(purpose, Purpose::Update))?;
        baseline.add(&added);

        let mut description = baseline.description();
        description.override_settings(&added);
        description.settings.size_only = !matches!(purpose, Purpose::SizesAndSpeeds(_));
        if let Purpose::SizesAndSpeeds(gate) = &purpose {
            gate.sample_alike(&mut description.settings);
        }
        Ok(Self { path: path.into(), baseline, added, description, purpose, checkout: None })
    }

    /// The run to measure. Fails if its results could not be judged.
    pub fn description(&self) -> Result<&RunDescription> {
        let needs = [
            (!self.description.has_data()).then_some("data (--corpus or --path)"),
            self.description.codecs.is_empty().then_some("a codec (--codec or --program)"),
        ];
        let needs = Vec::from_iter(needs.into_iter().flatten()).join(" and ");
        if !needs.is_empty() {
            return Err(Error::Request(format!("the baseline needs {needs}")));
        }
        self.check_settings(&self.description.settings)?;
        Ok(&self.description)
    }

    /// Measures the `inputs` and `specs` of its [`description`](Self::description). If speeds are
    /// checked, it goes on until it can decide, or reaches a limit.
    pub fn measure(
        &mut self,
        harness: Harness,
        inputs: Vec<Input>,
        specs: Vec<Spec>,
    ) -> Result<Results> {
        let (mut description, start) = (self.description()?.clone(), Instant::now());
        let Purpose::SizesAndSpeeds(gate) = &mut self.purpose else {
            return Ok(harness.measure(&description, inputs, specs)?);
        };
        gate.find_old_builds(harness, &specs);
        let in_turns = |gate: &mut SpeedGate, description: &RunDescription, specs: &[Spec]| {
            let specs = gate.turns.with_old_builds(specs);
            let mut results = harness.measure(description, inputs.clone(), specs)?;
            gate.turns.take_from(&mut results);
            Ok::<_, Error>(results)
        };
        let mut results = in_turns(gate, &description, &specs)?;
        description.settings.count = false;
        for repeats in (0..).take_while(|_| start.elapsed() < MAX_TIME_TO_DECIDE) {
            let mut open = gate.judge(&results)?.findings;
            open.retain(|finding| gate.needs_more(finding, repeats));
            let is_open = |spec: &&Spec| open.iter().any(|finding| finding.codec == spec.label());
            let again = Vec::from_iter(specs.iter().filter(is_open).cloned());
            if again.is_empty() {
                break;
            }
            let labels = Vec::from_iter(again.iter().map(Spec::label)).join(", ");
            harness.warn(&format!("timing {labels} again, to be sure"));
            pool_times(&mut results, in_turns(gate, &description, &again)?);
        }
        Ok(results)
    }

    /// Prepares to judge results that were measured elsewhere. For an update, the baseline then
    /// names their codecs and their built-in corpora in place of its own.
    pub fn use_results(&mut self, harness: Harness, results: &Results) -> Result<()> {
        let built_in = Manifest::builtin()?;
        let is_built_in = |name: &str| built_in.iter().any(|corpus| corpus.name() == name);
        let mut measured = results.description(is_built_in);
        let mut wanted = measured.clone();
        wanted.override_settings(&self.added);
        if let Some(mismatch) = size_mismatch(&results.run.settings, &wanted.settings) {
            return Err(Error::Request(format!("the results and the options have {mismatch}")));
        }
        if !matches!(self.purpose, Purpose::Update) {
            return Ok(());
        }
        // The results' paths start at the folder of their own run, and their effort is their own.
        measured.corpora.retain(|name| is_built_in(name));
        measured.paths.clear();
        measured.settings = Settings::default();
        let baseline = &mut self.baseline;
        (baseline.codecs, baseline.programs) = Default::default();
        (baseline.libraries, baseline.dictionaries, baseline.models) = Default::default();
        baseline.corpora.retain(|name| !is_built_in(&name.to_lowercase()));
        if baseline.corpora.is_empty() && baseline.paths.is_empty() {
            for corpus in results.corpora().into_iter().filter(|corpus| !is_built_in(corpus)) {
                harness.warn(&format!(
                    "to rerun `{corpus}` without RESULTS, name it with --path or --corpus"
                ));
            }
        }
        baseline.add(&with_paths_from_current_folder(measured, &self.added));
        Ok(())
    }

    /// Takes the checkout's name from `results`, and stops expecting the files that a folder leaves
    /// out, which an older baseline may list.
    pub fn match_files(&mut self, harness: Harness, results: &Results) {
        self.checkout = checkout::rename_as_in(&mut self.baseline, results);
        let measured = HashSet::<_>::from_iter(results.files.iter().map(FileInfo::key));
        let mut description = self.description.clone();
        description.exclude.extend(results.run.exclude.iter().cloned());
        // Results may be checked where their files are not.
        let listing = LazyCell::new(|| harness.list(&description, None).unwrap_or_default());
        let is_expected = |corpus: &str, file: &str| {
            measured.contains(&(corpus, file))
                || !(file.split('/').any(is_version_control) || listing.leaves_out(corpus, file))
        };
        self.baseline.files.retain(|entry| is_expected(&entry.corpus, &entry.file));
        self.baseline.sizes.retain(|entry| is_expected(&entry.corpus, &entry.file));
    }

    /// Holds `results` to the baseline, and to the earlier run if speeds are checked.
    pub fn judge<'a>(&'a self, results: &'a Results, rules: Rules) -> Result<CheckFindings<'a>> {
        self.check_settings(&results.run.settings)?;
        let speeds = match &self.purpose {
            Purpose::SizesAndSpeeds(gate) => Some(gate.judge(results)?),
            Purpose::Sizes | Purpose::Update => None,
        };
        let changed_setting = size_mismatch(&self.baseline.settings, &results.run.settings)
            .filter(|_| !self.baseline.sizes.is_empty());
        let mut sizes = gate::check(&self.baseline, results, rules.tolerance);
        let is_update = matches!(self.purpose, Purpose::Update);
        // Every timed run has the yardstick, whether or not anyone asked for it.
        if !is_update && !results.run.settings.size_only {
            sizes.retain(|found| (found.key.2, found.change) != (YARDSTICK, Change::New));
        }
        let counts = count_gate::check(&self.baseline, results, rules.judge);
        let packed_files = notes::on_packed_files(results);
        Ok(CheckFindings { sizes, counts, rules, changed_setting, speeds, is_update, packed_files })
    }

    /// The baseline with the sizes of `results`. Fails unless every job has an ok row.
    pub fn updated_baseline(&self, results: &Results) -> Result<Baseline> {
        let is_unfinished = results.rows.len() < results.files.len() * results.codecs.len();
        if is_unfinished || !results.are_ok() {
            let name = self.path.display();
            return Err(Error::Failed(format!(
                "{name} is left as it was: some jobs failed or have no row"
            )));
        }
        let mut baseline = self.baseline.clone();
        baseline.accept(results);
        checkout::remove_name(&mut baseline, results, self.checkout.as_deref());
        Ok(baseline)
    }

    fn check_settings(&self, settings: &Settings) -> Result<()> {
        let (wants_counts, name) = (self.description.settings.count, self.path.display());
        let has_counts = self.baseline.sizes.iter().any(|size| size.instructions.is_some());
        let mismatch = size_mismatch(&self.baseline.settings, settings);
        Err(Error::Request(match (&self.purpose, mismatch) {
            _ if wants_counts && !settings.count => {
                "the results have no counts: measure them with --count".into()
            }
            (Purpose::Update, _) => return Ok(()),
            _ if wants_counts && !has_counts => {
                format!("{name} has no counts to compare with: --update adds them")
            }
            (_, Some(mismatch)) => {
                format!("the baseline and the run have {mismatch}; only --update may change that")
            }
            (Purpose::SizesAndSpeeds(gate), _) => return gate.check_settings(settings),
            (Purpose::Sizes, _) => return Ok(()),
        }))
    }
}

/// Adds the samples of `later` to the same jobs' rows. A row that failed in `later` fails.
fn pool_times(results: &mut Results, later: Results) {
    let later: HashMap<_, _> = later.rows.iter().map(|row| (row.key(), row)).collect();
    for row in results.rows.iter_mut().filter(|row| row.status == Status::Ok) {
        match later.get(&row.key()).copied() {
            Some(again) if again.status == Status::Ok => {
                let timings = row.figures.iter_mut().flat_map(|figures| &mut figures.time);
                timings.zip(again.timings()).for_each(|(timing, later)| timing.pool(later));
            }
            Some(failed) => *row = failed.clone(),
            None => {}
        }
    }
}

/// Rewords each program of `description` that is one of `added`'s, whose folder is known. A baseline
/// has no place for a program's folder, and results do not record it.
fn with_paths_from_current_folder(
    mut description: RunDescription,
    added: &RunDescription,
) -> RunDescription {
    for choice in &mut description.codecs {
        let CodecChoice::Program(program) = choice else { continue };
        let is_same = |other: &&ProgramCommands| {
            (&other.name, &other.compress, &other.decompress)
                == (&program.name, &program.compress, &program.decompress)
        };
        if let Some(with_folder) = added.programs().filter(is_same).last() {
            *program = with_folder.for_current_folder();
        }
    }
    description
}

fn size_mismatch(first: &Settings, second: &Settings) -> Option<Mismatch> {
    Conditions::new(first, []).compare(&Conditions::new(second, []), Quantity::Sizes).mismatch()
}

fn read_baseline(path: &Path, is_update: bool) -> Result<Baseline> {
    let name = path.display();
    let baseline = match path.try_exists() {
        Ok(false) if is_update => Baseline::default(),
        Ok(false) => return Err(Error::Request(format!("there is no {name}: --update writes it"))),
        _ => Baseline::read(path)?,
    };
    if baseline.sizes.is_empty() && !is_update {
        return Err(Error::Request(format!(
            "{name} has no sizes to compare with: --update adds them"
        )));
    }
    Ok(baseline)
}
