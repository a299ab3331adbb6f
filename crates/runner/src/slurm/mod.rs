//! Runs a plan as Slurm job arrays, over a shared folder.
//!
//! The plan is cut into batches, one for each array task. A task reads its batch from the
//! [`WorkFolder`], measures it as a local run would, and appends each row to a journal there. The
//! submitter follows the journals, and asks the queue only which tasks can still add to them.

mod batch;
mod batching;
mod folder;
mod journal;
pub(crate) mod node;
mod submitter;
mod tools;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

pub use folder::WorkFolder;

use crate::{Error, Plan, Progress, Result, Task, os};

/// How to submit to the cluster.
#[derive(Clone, Debug)]
pub struct Slurm {
    folder: WorkFolder,
    options: Vec<String>,
    task_bytes: Option<u64>,
    executable: PathBuf,
    executable_sha256: String,
}

impl Slurm {
    /// Fails at once if Slurm is not installed, or one of the `sbatch` `options` would break the run.
    pub fn new(folder: WorkFolder, options: Vec<String>) -> Result<Self> {
        options.iter().try_for_each(|option| tools::check_option(option))?;
        tools::check_installed()?;
        let identify = || Ok::<_, io::Error>((std::env::current_exe()?, os::executable_sha256()?));
        let (executable, executable_sha256) =
            identify().map_err(Error::io("read ltcb's own executable"))?;
        Ok(Self { folder, options, task_bytes: None, executable, executable_sha256 })
    }

    /// Gives each task about this much input, in place of an amount that suits the plan.
    pub fn with_task_bytes(self, task_bytes: Option<u64>) -> Self {
        Self { task_bytes, ..self }
    }

    /// Measures `tasks`, with `jobs` at once in each array task. What the work folder shows to be
    /// finished or still in the queue is not submitted again.
    ///
    /// If it ends early, the array tasks run on until [`WorkFolder::cancel`].
    pub fn run<E: From<Error>>(
        &self,
        plan: &Plan,
        tasks: &[Task],
        jobs: usize,
        stop: &AtomicBool,
        mut on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        submitter::Submitter::new(self, plan, tasks, jobs, stop)?.run(&mut on_progress)
    }
}
