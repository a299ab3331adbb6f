//! What a run will measure.

use std::collections::{HashMap, HashSet};

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use crate::job::Job;
use crate::{Error, FileInfo, Registry, Result, Results, Run, Spec};

/// The codec that every speed is a multiple of (Arnold and Bell, section 3.3.2).
pub const YARDSTICK: &str = "compress";

/// In a size-only plan of this many jobs, those on files up to this size share worker processes.
const MANY_JOBS: usize = 1000;
const SMALL_FILE: u64 = 256 << 10;

/// The choices that can change a row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Prove the round trip, but take no times.
    pub size_only: bool,
    /// Compress in independent blocks of this many bytes.
    pub block_size: Option<u64>,
    /// The longest that one compression or one decompression may take.
    pub timeout_seconds: Option<f64>,
    /// The most resident memory that a job may use, in bytes.
    pub memory_limit: Option<u64>,
    /// Timed jobs ran at the same time, so they may have slowed each other.
    pub overlapped: bool,
}

impl Settings {
    /// The least `block_size`, in bytes.
    pub const SMALLEST_BLOCK: u64 = 64;
}

/// One file by one codec, as indices into a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Task {
    pub(crate) input: usize,
    pub(crate) spec: usize,
}

/// Every file by every codec.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) inputs: Vec<Input>,
    pub(crate) specs: Vec<Spec>,
    pub(crate) settings: Settings,
    pub(crate) shares_workers: bool,
}

impl Plan {
    /// Drops repeats, and puts the yardstick first if the run is timed.
    pub fn new(
        registry: &Registry,
        mut inputs: Vec<Input>,
        mut specs: Vec<Spec>,
        settings: Settings,
    ) -> Result<Self> {
        if !settings.size_only {
            specs.insert(0, registry.parse_one(YARDSTICK)?);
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
        let shares_workers =
            settings.size_only && inputs.len().saturating_mul(specs.len()) >= MANY_JOBS;
        clash.map_or(Ok(Self { inputs, specs, settings, shares_workers }), |name| {
            Err(Error::DuplicateInput(name))
        })
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The file of a task of this plan.
    pub fn input(&self, task: Task) -> &Input {
        &self.inputs[task.input]
    }

    /// The codec of a task of this plan.
    pub fn spec(&self, task: Task) -> &Spec {
        &self.specs[task.spec]
    }

    /// The tasks that have no row in `results`, file by file.
    pub fn missing(&self, results: &Results) -> Vec<Task> {
        let done: HashSet<_> = results.rows.iter().map(|row| row.key()).collect();
        let all = (0..self.inputs.len())
            .flat_map(|input| (0..self.specs.len()).map(move |spec| Task { input, spec }));
        let is_done = |task: Task| {
            let input = self.input(task);
            done.contains(&(&*input.corpus, &*input.name, self.spec(task).label()))
        };
        all.filter(|task| !is_done(*task)).collect()
    }

    /// Results with no rows yet, for a run started by `command`.
    pub fn empty_results(&self, command: Vec<String>) -> Results {
        Results::new(
            Run::starting_now(command, self.settings.clone()),
            self.specs.iter().map(Spec::info).collect(),
            self.inputs.iter().map(FileInfo::of).collect(),
        )
    }

    pub(crate) fn job(&self, task: Task, beside_yardstick: bool) -> Job {
        let input = self.input(task);
        Job {
            path: input.path.clone().into(),
            bytes: input.bytes,
            sha256: input.sha256.clone(),
            spec: self.spec(task).clone(),
            settings: self.settings.clone(),
            beside_yardstick,
            shares_worker: self.shares_workers
                && input.bytes <= SMALL_FILE
                && self.spec(task).program().is_none(),
            errand: None,
        }
    }
}
