//! The file that tells an array task what to measure.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use ltcb_corpus::Input;
use ltcb_results::{CodecInfo, FileInfo, Row, Settings};
use serde::{Deserialize, Serialize};

use super::batch_v2;
use crate::plan::{JobId, Plan};
use crate::spec::Spec;

const VERSION: u32 = 3;

/// Only the executable that wrote a batch reads all of it.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    version: u32,
    pub executable_sha256: String,
    pub jobs_at_once: usize,
    settings: Settings,
    shares_workers: bool,
    files: Vec<(OsString, FileInfo)>,
    /// Each file's fraction of its whole corpus.
    shares: Vec<f64>,
    specs: Vec<Spec>,
    codecs: Vec<CodecInfo>,
    /// Indices into `files` and `specs`. A journal calls a job by its place here.
    jobs: Vec<(usize, usize)>,
}

/// What any later run reads of a batch, to tell whose rows its journal has.
#[derive(Deserialize)]
pub struct Submitted {
    settings: Settings,
    files: Vec<(OsString, FileInfo)>,
    #[serde(default)]
    codecs: Vec<CodecInfo>,
    jobs: Vec<(usize, usize)>,
}

#[derive(Deserialize)]
struct Identity {
    version: u32,
}

impl Submitted {
    /// A newer format is an error of the kind `Unsupported`.
    pub fn read(path: &Path) -> io::Result<Self> {
        let bytes = fs::read(path)?;
        let Identity { version } = serde_json::from_slice(&bytes)?;
        if version > VERSION {
            let cause = format!(
                "it is in format version {version}, and this ltcb reads up to {VERSION}: upgrade ltcb"
            );
            return Err(io::Error::new(io::ErrorKind::Unsupported, cause));
        }
        let mut batch: Self = serde_json::from_slice(&bytes)?;
        if version == 1 {
            batch.settings.read_as_version_1();
        }
        if version <= 2 {
            let specs: batch_v2::Specs = serde_json::from_slice(&bytes)?;
            batch.codecs = specs.into_codecs(batch.settings.threads);
        }
        Ok(batch)
    }
}

impl Batch {
    pub fn new(plan: &Plan, jobs: &[JobId], jobs_at_once: usize, executable_sha256: &str) -> Self {
        let inputs = Vec::from_iter(BTreeSet::from_iter(jobs.iter().map(|job| job.input)));
        // Every array task times the yardstick, which a timed plan has first.
        let yardstick =
            jobs.first().filter(|_| !plan.settings.size_only).map(|job| job.yardstick());
        let specs = jobs.iter().chain(&yardstick).map(|job| job.spec);
        let specs = Vec::from_iter(BTreeSet::from_iter(specs));
        let place = |all: &[usize], index| all.partition_point(|other| *other < index);
        let file = |input: &Input| (input.path.clone().into(), FileInfo::from(input));
        Self {
            version: VERSION,
            executable_sha256: executable_sha256.to_owned(),
            jobs_at_once,
            settings: plan.settings.clone(),
            shares_workers: plan.shares_workers,
            files: inputs.iter().map(|input| file(&plan.inputs[*input])).collect(),
            shares: inputs.iter().map(|input| plan.shares[*input]).collect(),
            specs: specs.iter().map(|spec| plan.specs[*spec].clone()).collect(),
            codecs: specs.iter().map(|spec| plan.codecs[*spec].clone()).collect(),
            jobs: jobs.iter().map(|j| (place(&inputs, j.input), place(&specs, j.spec))).collect(),
        }
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, serde_json::to_vec(self)?)
    }

    pub fn read(path: &Path) -> io::Result<Self> {
        let batch: Self = serde_json::from_slice(&fs::read(path)?)?;
        let is_sound = |&(file, spec): &(usize, usize)| {
            file < batch.files.len().min(batch.shares.len()) && spec < batch.specs.len()
        };
        batch.jobs.iter().all(is_sound).then_some(batch).ok_or(io::ErrorKind::InvalidData.into())
    }

    /// The batch as a plan for this machine, and its jobs in order.
    pub fn into_plan(mut self) -> (Plan, Vec<JobId>) {
        self.specs.iter_mut().for_each(Spec::verify_program_on_this_machine);
        let input = |(path, file): (OsString, FileInfo)| file.into_input(path.into());
        let plan = Plan {
            inputs: self.files.into_iter().map(input).collect(),
            specs: self.specs,
            codecs: self.codecs,
            settings: self.settings,
            shares_workers: self.shares_workers,
            shares: self.shares,
        };
        (plan, self.jobs.into_iter().map(|(input, spec)| JobId { input, spec }).collect())
    }
}

/// What an array task was given, in the terms of the present plan.
pub struct Assignment {
    /// By place in the batch. None where an earlier run's job is no longer in the plan.
    pub jobs: Vec<Option<JobId>>,
    pub settings: Settings,
}

impl Assignment {
    pub fn job(&self, place: usize) -> Option<JobId> {
        *self.jobs.get(place)?
    }

    /// A journal's row for `job`, unless it is damaged. One that went over a limit which has since
    /// been raised is marked to be tried again.
    pub fn checked(&self, plan: &Plan, job: JobId, mut row: Box<Row>) -> Option<Box<Row>> {
        let input = plan.input(job);
        let is_the_jobs = row.key() == (&input.corpus, &input.name, plan.spec(job).label())
            && row.original_bytes == input.bytes;
        row.count_blocks(&self.settings);
        row.retry |= plan.settings().may_now_pass(&row, &self.settings);
        (is_the_jobs && row.fault().is_none()).then_some(row)
    }
}

/// Finds a plan's jobs in the batches of an earlier run.
pub struct Matcher<'a> {
    plan: &'a Plan,
    inputs: HashMap<(&'a str, &'a str, &'a str), usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let keys = plan.inputs.iter().map(|input| (&*input.corpus, &*input.name, &*input.sha256));
        Self { plan, inputs: keys.zip(0..).collect() }
    }

    /// For each job of `batch`, the plan's job with the same file, codec and settings, if there is
    /// one. The plan's limits may be higher.
    pub fn assignment(&self, batch: &Submitted) -> Assignment {
        let place = |old| self.plan.codecs.iter().position(|new| new.can_reuse_rows_of(old));
        let specs: Vec<_> = batch.codecs.iter().map(place).collect();
        let can_resume = self.plan.settings.can_resume(&batch.settings);
        let job = |&(file, spec): &(usize, usize)| {
            let (_, file) = batch.files.get(file)?;
            let input = *self.inputs.get(&(&*file.corpus, &*file.file, &*file.sha256))?;
            can_resume.then_some(JobId { input, spec: (*specs.get(spec)?)? })
        };
        Assignment { jobs: batch.jobs.iter().map(job).collect(), settings: batch.settings.clone() }
    }
}
