//! The file that tells an array task what to measure.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use crate::{FileInfo, Plan, Settings, Spec, Task};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Batch {
    version: u32,
    pub executable_sha256: String,
    pub jobs_at_once: usize,
    settings: Settings,
    shares_workers: bool,
    files: Vec<(OsString, FileInfo)>,
    specs: Vec<Spec>,
    /// Indices into `files` and `specs`. A journal calls a job by its place here.
    jobs: Vec<(usize, usize)>,
}

#[derive(Deserialize)]
struct Identity {
    version: u32,
}

impl Batch {
    pub fn new(plan: &Plan, tasks: &[Task], jobs_at_once: usize, executable_sha256: &str) -> Self {
        let (mut files, mut specs, mut jobs) = (Vec::new(), Vec::new(), Vec::new());
        let (mut file_places, mut spec_places) = (HashMap::new(), HashMap::new());
        for &task in tasks {
            let file = *file_places.entry(task.input).or_insert_with(|| {
                let input = plan.input(task);
                files.push((input.path.clone().into(), FileInfo::of(input)));
                files.len() - 1
            });
            let spec = *spec_places.entry(task.spec).or_insert_with(|| {
                specs.push(plan.spec(task).clone());
                specs.len() - 1
            });
            jobs.push((file, spec));
        }
        Self {
            version: VERSION,
            executable_sha256: executable_sha256.to_owned(),
            jobs_at_once,
            settings: plan.settings().clone(),
            shares_workers: plan.shares_workers,
            files,
            specs,
            jobs,
        }
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, serde_json::to_vec(self)?)
    }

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
        let batch: Self = serde_json::from_slice(&bytes)?;
        let is_sound =
            |&(file, spec): &(usize, usize)| file < batch.files.len() && spec < batch.specs.len();
        if batch.jobs.iter().all(is_sound) {
            Ok(batch)
        } else {
            Err(io::ErrorKind::InvalidData.into())
        }
    }

    /// The batch as a plan for this machine, and its jobs in order.
    pub fn into_plan(mut self) -> (Plan, Vec<Task>) {
        self.specs.iter_mut().for_each(Spec::find_program_here);
        let input = |(path, file): (OsString, FileInfo)| {
            let FileInfo { corpus, file: name, bytes, sha256, md5, sha1 } = file;
            Input { corpus, name, path: path.into(), bytes, sha256, md5, sha1 }
        };
        let plan = Plan {
            inputs: self.files.into_iter().map(input).collect(),
            specs: self.specs,
            settings: self.settings,
            shares_workers: self.shares_workers,
        };
        (plan, self.jobs.into_iter().map(|(input, spec)| Task { input, spec }).collect())
    }
}

/// Finds a plan's tasks in the batches of an earlier run.
pub struct Matcher<'a> {
    plan: &'a Plan,
    inputs: HashMap<(&'a str, &'a str, &'a str), usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let keys = plan.inputs.iter().map(|input| (&*input.corpus, &*input.name, &*input.sha256));
        Self { plan, inputs: keys.zip(0..).collect() }
    }

    /// For each job of `batch`, the task with the same file, codec and settings, if there is one.
    pub fn tasks(&self, batch: &Batch) -> Vec<Option<Task>> {
        let place = |old: &Spec| {
            self.plan
                .specs
                .iter()
                .position(|new| new.label() == old.label() && new.info() == old.info())
        };
        let specs: Vec<_> = batch.specs.iter().map(place).collect();
        let task = |&(file, spec): &(usize, usize)| {
            let (_, file) = &batch.files[file];
            let input = *self.inputs.get(&(&*file.corpus, &*file.file, &*file.sha256))?;
            (batch.settings == self.plan.settings).then_some(Task { input, spec: specs[spec]? })
        };
        batch.jobs.iter().map(task).collect()
    }
}
