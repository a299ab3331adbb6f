//! What a run will measure.

use std::collections::{HashMap, HashSet};

use ltcb_codec::format_size;
use ltcb_corpus::Input;
use ltcb_results::{
    CodecInfo, Direction, Figures, FileInfo, Machine, Results, Row, Settings, TimedAs,
};

use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::job::protocol::Job;
use crate::messages::Cutting;
use crate::outcome::{JobOutcome, Usage};
use crate::provenance::run_starting_now;
use crate::spec::{Registry, Spec};

/// In a plan of this many jobs, those on small files share worker processes for their proofs.
const MANY_JOBS: usize = 1000;
/// So they do from this many files on, if a codec would otherwise prepare a dictionary for each.
const MANY_FILES_FOR_A_DICTIONARY: usize = 100;
/// Files up to this size are timed together.
const SMALL_FILE: u64 = 256 << 10;
/// Added to each file's size when a corpus's time is shared out, for the cost of any call.
const BYTES_PER_CALL: u64 = 4 << 10;

/// A job, which is one file by one codec, as indices into a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobId {
    pub(crate) input: usize,
    pub(crate) spec: usize,
}

impl JobId {
    /// The yardstick's job on the same file, in a timed plan.
    pub(crate) fn yardstick(self) -> Self {
        Self { spec: 0, ..self }
    }
}

/// Every file by every codec.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) inputs: Vec<Input>,
    /// In a timed plan, the first is the yardstick.
    pub(crate) specs: Vec<Spec>,
    /// For each spec, what the results say of it.
    pub(crate) codecs: Vec<CodecInfo>,
    pub(crate) settings: Settings,
    pub(crate) shares_workers: bool,
    /// For each input, its fraction of its corpus, and so of the time that is spent on the corpus.
    pub(crate) shares: Vec<f64>,
}

impl Plan {
    /// Drops repeats, puts the `yardstick` first if the run is timed, and trains any dictionaries.
    pub(crate) fn new(
        registry: &Registry,
        mut inputs: Vec<Input>,
        mut specs: Vec<Spec>,
        settings: Settings,
        yardstick: &str,
    ) -> Result<Self> {
        let settings = settings.resolved();
        Spec::drop_unfilled_programs(&mut specs);
        specs =
            specs.into_iter().map(|spec| registry.with_defaults_of_run(spec, &settings)).collect();
        if !settings.size_only {
            specs.insert(0, registry.parse_one(yardstick)?);
        }
        if settings.count {
            crate::count::check(&specs)?;
        }
        let mut labels = HashSet::new();
        specs.retain(|spec| labels.insert(spec.label().to_owned()));

        let mut checksums = HashMap::new();
        let mut clash = None;
        inputs.retain(|input| {
            let name = (input.corpus.clone(), input.name.clone());
            let earlier = checksums.insert(name, input.sha256.clone());
            if earlier.as_ref().is_some_and(|earlier| *earlier != input.sha256) {
                clash = Some(format!("{}/{}", input.corpus, input.name));
            }
            earlier.is_none()
        });
        if let Some(name) = clash {
            return Err(Error::DuplicateInput(name));
        }
        if settings.block_size.len() > 1 {
            inputs = at_each_size(&inputs, &settings.block_size);
        }
        registry.train_in_folds(&mut specs, &inputs, &settings)?;
        let has_dictionary = specs.iter().any(Spec::has_dictionary);
        let shares_workers = inputs.len().saturating_mul(specs.len()) >= MANY_JOBS
            || has_dictionary && inputs.len() >= MANY_FILES_FOR_A_DICTIONARY;
        let shares = shares_of_corpora(&inputs);
        let info = |spec: &Spec| CodecInfo {
            spread_threads: settings.threads.filter(|_| spec.program().is_none()),
            ..spec.info()
        };
        let codecs = specs.iter().map(info).collect();
        Ok(Self { inputs, specs, codecs, settings, shares_workers, shares })
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Its files, as results list them.
    pub fn files(&self) -> Vec<FileInfo> {
        self.inputs.iter().map(FileInfo::from).collect()
    }

    /// The file of a job of this plan.
    pub fn input(&self, job: JobId) -> &Input {
        &self.inputs[job.input]
    }

    /// The codec of a job of this plan.
    pub fn spec(&self, job: JobId) -> &Spec {
        &self.specs[job.spec]
    }

    /// The least time, in seconds, that is spent on timing a job of this plan.
    pub fn min_time_seconds(&self, job: JobId) -> f64 {
        self.settings.min_time_seconds.unwrap_or(0.0) * self.shares[job.input]
    }

    /// The jobs that have no row in `results`, file by file.
    pub fn missing(&self, results: &Results) -> Vec<JobId> {
        let done: HashSet<_> = results.rows.iter().map(|row| row.key()).collect();
        let all = (0..self.inputs.len())
            .flat_map(|input| (0..self.specs.len()).map(move |spec| JobId { input, spec }));
        let is_done = |job: JobId| {
            let input = self.input(job);
            done.contains(&(&*input.corpus, &*input.name, self.spec(job).label()))
        };
        all.filter(|job| !is_done(*job)).collect()
    }

    /// Results with no rows yet, for a run started by `command`.
    pub(crate) fn empty_results(&self, command: Vec<String>) -> Results {
        Results::new(
            run_starting_now(command, self.settings.clone()),
            self.codecs.clone(),
            self.files(),
        )
    }

    /// The row of a job that `machine` measured, with no times yet.
    pub(crate) fn row(&self, job: JobId, machine: &Machine, outcome: JobOutcome) -> Row {
        let (file, spec) = (FileInfo::from(self.input(job)), self.spec(job));
        let mut row = match outcome {
            Ok(measurement) => {
                let mut row = Row::ok(&file, spec.label(), measurement.compressed_bytes);
                row.figures = Direction::BOTH.map(|direction| {
                    let Usage { peak_bytes, working_bytes, .. } = measurement.usage[direction];
                    let counts = measurement.counts.as_ref();
                    let instructions = counts.map(|counts| counts.instructions[direction]);
                    Figures { time: None, peak_bytes, working_bytes, instructions }
                });
                row.counted_with = measurement.counts.map(|counts| counts.counted_with);
                row.messages = measurement.messages;
                let dictionaries = spec.dictionaries_for(self.input(job)).iter();
                let model_bytes = spec.model().map(|model| model.bytes);
                row.dictionary_bytes =
                    dictionaries.clone().map(Dictionary::bytes).max().or(model_bytes);
                let seconds = dictionaries.filter_map(Dictionary::training_seconds);
                row.training_seconds =
                    seconds.reduce(f64::max).filter(|_| !self.settings.size_only);
                row
            }
            Err(failure) => {
                let retry = failure.is_transient();
                Row { retry, ..Row::failed(&file, spec.label(), failure.status, failure.reason) }
            }
        };
        row.timed_as = if spec.program().is_some() { TimedAs::Process } else { TimedAs::Memory };
        row.node.clone_from(&machine.node);
        row.cpu.clone_from(&machine.cpu);
        row
    }

    pub(crate) fn is_small(&self, input: usize) -> bool {
        self.inputs[input].bytes <= SMALL_FILE
    }

    /// About how many calls a pass makes on a file. Lines are not counted before it is read.
    pub(crate) fn expected_messages(&self, input: usize) -> u64 {
        let (input, settings) = (&self.inputs[input], &self.settings);
        let Cutting { at_lines, block_size } = Cutting::of(input, settings);
        let size = block_size.unwrap_or(if at_lines { 1 } else { u64::MAX });
        input.bytes.div_ceil(size.max(1)).max(1)
    }

    /// How many threads a pass of a codec in memory through this many messages is spread over.
    pub(crate) fn threads_for(&self, messages: u64) -> usize {
        messages.min(self.settings.threads.unwrap_or(1) as u64).max(1) as usize
    }

    /// The job's spec, with only the dictionary of its own file.
    pub(crate) fn spec_for_worker(&self, job: JobId) -> Spec {
        self.spec(job).for_input(self.input(job))
    }

    /// All that a worker needs to know of a job.
    pub(crate) fn for_worker(&self, job: JobId) -> Job {
        Job {
            file: self.input(job).clone(),
            spec: self.spec_for_worker(job),
            settings: self.settings.clone(),
            shares_worker: self.shares_workers
                && self.is_small(job.input)
                && self.spec(job).is_built_in(),
            single_call: None,
        }
    }
}

/// Each corpus once for each block size, under a name such as `events@4K`.
fn at_each_size(inputs: &[Input], sizes: &[u64]) -> Vec<Input> {
    let mut all = Vec::new();
    for corpus in inputs.chunk_by(|a, b| a.corpus == b.corpus) {
        for size in sizes {
            let name = format!("{}@{}", corpus[0].corpus, format_size(*size));
            let sized = |input| Input { corpus: name.clone(), block_size: Some(*size), ..input };
            all.extend(corpus.iter().cloned().map(sized));
        }
    }
    all
}

fn shares_of_corpora(inputs: &[Input]) -> Vec<f64> {
    let weight = |input: &Input| input.bytes as f64 + BYTES_PER_CALL as f64;
    let mut totals = HashMap::<&str, f64>::new();
    for input in inputs {
        *totals.entry(&input.corpus).or_default() += weight(input);
    }
    inputs.iter().map(|input| weight(input) / totals[&*input.corpus]).collect()
}
