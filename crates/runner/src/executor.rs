//! What every way of running a plan has in common.

use std::sync::atomic::AtomicBool;

use ltcb_results::{Direction, Row, RunDescription};

use crate::error::Result;
use crate::plan::{JobId, Plan};
use crate::slurm::WorkFolder;

/// What an executor tells its caller as it goes.
#[derive(Debug)]
pub enum Progress {
    /// A job is being measured.
    Started(JobId),
    /// A slow job has gone through this fraction of one direction of its first round trip.
    Advanced(JobId, Direction, f64),
    /// A timed job has proved its round trip, and waits for its turns.
    Proved(JobId),
    /// The jobs that are proved and have no row are taking turns.
    Round {
        /// From 1.
        number: u32,
        /// How many rounds they take.
        of: u32,
    },
    /// A job has its row.
    Finished(JobId, Box<Row>),
    /// Something happened that the user should hear of, such as a submission.
    Notice(String),
    /// Nothing is being measured, for this reason.
    Waiting(String),
}

/// Somewhere to run jobs: this machine, or a cluster.
pub(crate) trait Executor {
    /// Measures `jobs`, with at most `at_once` together on this machine or in each array task.
    ///
    /// It ends early when `stop` is raised or `on_progress` fails. It never changes `stop`.
    fn execute(
        &self,
        plan: &Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &AtomicBool,
        on_progress: &mut dyn FnMut(Progress) -> Result<()>,
    ) -> Result<()>;

    /// How many of the jobs of `description` run together.
    fn jobs_at_once(&self, description: &RunDescription) -> usize;

    /// Fails if an earlier run has left array tasks in `folder` that this one cannot wait for.
    fn take_over(&self, _: &WorkFolder, _stop: &AtomicBool) -> Result<()> {
        Ok(())
    }

    /// Whether it ended early, with array tasks that run on.
    fn has_left_tasks(&self) -> bool {
        false
    }
}
