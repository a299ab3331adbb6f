//! What every way of running a plan has in common.

use std::sync::atomic::AtomicBool;

use ltcb_results::{Error, Result, Row};

use crate::plan::{JobId, Plan};

/// What an executor tells its caller as it goes.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A job is being measured.
    Started(JobId),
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
pub trait Executor {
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
}

impl dyn Executor + '_ {
    /// Like [`Executor::execute`], for a caller whose `on_progress` has an error type of its own.
    pub fn run<E: From<Error>>(
        &self,
        plan: &Plan,
        jobs: &[JobId],
        at_once: usize,
        stop: &AtomicBool,
        mut on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut callers_error = None;
        let executed = self.execute(plan, jobs, at_once, stop, &mut |progress| {
            on_progress(progress).map_err(|error| {
                callers_error = Some(error);
                Error::Interrupted
            })
        });
        match callers_error {
            Some(error) => Err(error),
            None => Ok(executed?),
        }
    }
}
