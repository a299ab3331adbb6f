//! Runs a plan as Slurm job arrays, over a shared folder.
//!
//! The plan's jobs are cut into batches, one for each array task. An array task reads its batch
//! from the [`WorkFolder`], measures it as a local run would, and appends each row to a journal
//! there. The submitter follows the journals, and asks Slurm only which array tasks are active.

pub(crate) mod array_task;
mod batch;
mod batching;
mod folder;
mod journal;
mod life_cycle;
mod options;
mod submitter;
pub(crate) mod task_files;
mod tools;
mod waves;

use std::env;
use std::num::NonZero;
use std::sync::atomic::AtomicBool;

use ltcb_results::{Error, Result, executable_sha256};

pub use self::folder::WorkFolder;
pub use self::life_cycle::{Leftover, SlurmLifeCycle};
use self::options::SubmitOptions;
use self::submitter::Submitter;
use crate::executor::{Executor, Progress};
use crate::plan::{JobId, Plan};

/// Runs jobs on the cluster.
///
/// What the work folder shows to be finished or still in the queue is not submitted again. If it
/// ends early, the array tasks run on until [`WorkFolder::cancel`].
#[derive(Clone, Debug)]
pub struct Slurm(SubmitOptions);

impl Slurm {
    /// Fails at once if Slurm is not installed, or one of the `sbatch` `options` would break the run.
    pub fn new(folder: WorkFolder, options: Vec<String>) -> Result<Self> {
        options.iter().try_for_each(|option| tools::check_option(option))?;
        tools::check_installed()?;
        let unreadable = || Error::io("read ltcb's own executable");
        Ok(Self(SubmitOptions {
            folder,
            sbatch: options,
            task_bytes: None,
            tasks_at_once: None,
            executable: env::current_exe().map_err(unreadable())?,
            executable_sha256: executable_sha256().map_err(unreadable())?,
        }))
    }

    /// Gives each array task about this much input, in place of an amount that suits the plan.
    pub fn with_task_bytes(self, task_bytes: Option<u64>) -> Self {
        Self(SubmitOptions { task_bytes, ..self.0 })
    }

    /// Lets at most this many array tasks run together, over all of the run's arrays.
    pub fn with_tasks_at_once(self, tasks_at_once: Option<NonZero<usize>>) -> Self {
        Self(SubmitOptions { tasks_at_once, ..self.0 })
    }

    /// [`Executor::execute`], for a caller with an error type of its own.
    pub fn run<E: From<Error>>(
        &self,
        plan: &Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &AtomicBool,
        on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        <dyn Executor>::run(self, plan, jobs, at_once, stop, on_progress)
    }
}

impl Executor for Slurm {
    fn execute(
        &self,
        plan: &Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &AtomicBool,
        on_progress: &mut dyn FnMut(Progress) -> Result<()>,
    ) -> Result<()> {
        Submitter::new(&self.0, plan, jobs, at_once, stop)?.run(on_progress)
    }
}
