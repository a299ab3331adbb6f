use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use ltcb_corpus::Observer;
use ltcb_runner::{JobId, Plan, Progress};

/// Whoever starts a study. As an [`Observer`] it hears of warnings, and of work counted in bytes.
pub trait Caller: Observer {
    /// Raising this cancels the study, which then fails with an interruption and leaves no process
    /// behind. A download that has begun is finished first. No study changes the flag.
    fn stop(&self) -> &AtomicBool;

    /// The files and folders that it writes, which are no data when they lie in a folder.
    fn outputs(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Hears of the jobs of `plan`, on the thread that started the study.
    fn on_jobs(&self, _plan: &Plan, _event: JobEvent<'_>) {}
}

/// What a [`Caller`] hears of a plan. A study may run several plans, one after another.
#[derive(Debug)]
#[non_exhaustive]
pub enum JobEvent<'a> {
    /// Measuring is about to start.
    Began {
        /// The jobs that have no row yet.
        jobs: &'a [JobId],
        /// How many run together.
        at_once: usize,
    },
    /// The executor has something to report.
    Progress(&'a Progress),
    /// Measuring is over, even if it failed or was cancelled.
    Ended,
}
