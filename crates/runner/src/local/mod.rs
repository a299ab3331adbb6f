//! Runs a plan on this machine.

mod budget;
mod dispatcher;
mod pool;
mod rows;

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Instant;

use ltcb_results::RunDescription;

use self::dispatcher::Dispatcher;
use self::pool::Pool;
use self::rows::Reporter;
use crate::error::{Error, Result};
use crate::executor::{Executor, Progress};
use crate::plan::{JobId, Plan};
use crate::rounds::Layout;
use crate::slurm::WorkFolder;

/// Runs jobs on this machine: fewer at once if memory is short, and with no process left behind.
pub struct Local {
    pub deadline: Option<Instant>,
}

impl Executor for Local {
    fn execute(
        &self,
        plan: &Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &AtomicBool,
        on_progress: &mut dyn FnMut(Progress) -> Result<()>,
    ) -> Result<()> {
        // After an error the other jobs must end too, but `stop` may serve the caller's other runs.
        let has_ended = AtomicBool::new(false);
        let should_stop = || {
            [stop, &has_ended].iter().any(|flag| flag.load(Ordering::Relaxed))
                || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        };
        thread::scope(|scope| {
            let pool = Pool::new(scope, &should_stop);
            let reporter = Reporter::new(plan, jobs, on_progress);
            let layout = Layout::new(plan, jobs);
            let dispatched = Dispatcher::run(plan, &layout, jobs, at_once, pool, reporter);
            has_ended.store(true, Ordering::Relaxed);
            dispatched
        })
    }

    fn jobs_at_once(&self, description: &RunDescription) -> usize {
        description.jobs_at_once()
    }

    fn take_over(&self, folder: &WorkFolder, stop: &AtomicBool) -> Result<()> {
        let Some(name) = folder.queued_arrays(stop)?.pop() else { return Ok(()) };
        Err(Error::SlurmUsage(format!(
            "this run still has tasks of a job array in Slurm's queue: add --executor slurm to pick them up, \
             or end them with scancel --name {name}"
        )))
    }
}
