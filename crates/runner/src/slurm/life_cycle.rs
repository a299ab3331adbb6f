//! What becomes of a results file's work folder and array tasks, from before a run to after it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use ltcb_results::{Error, Existing, Result, Results, Row};

use super::folder::WorkFolder;
use crate::plan::Plan;

/// Looks after the work folder of one results file. A local run needs one too, since it may
/// follow a run on Slurm.
///
/// Call [`take_over`](Self::take_over) and [`uncollected_rows`](Self::uncollected_rows) before
/// the jobs run, and [`finish`](Self::finish) after.
#[derive(Debug)]
pub struct SlurmLifeCycle {
    folder: WorkFolder,
    existing: Existing,
    /// Whether this run's own jobs go to Slurm.
    submits: bool,
    was_cancelled: bool,
}

/// What a run leaves on the cluster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leftover {
    /// Nothing that the user must know of.
    Nothing,
    /// This work folder is kept, because it has rows of another plan.
    OtherRows(PathBuf),
    /// Array tasks may still be in the queue.
    QueuedArrayTasks,
}

impl SlurmLifeCycle {
    /// For the file `results`, in a run that `submits` to Slurm or does not. It writes nothing.
    pub fn new(results: &Path, existing: Existing, submits: bool) -> Result<Self> {
        let folder = WorkFolder::beside(results)?;
        if existing == Existing::Refuse && folder.path().exists() {
            return Err(Error::ResultsExist(folder.path().into()));
        }
        Ok(Self { folder, existing, submits, was_cancelled: false })
    }

    /// Cancels an earlier run's array tasks, unless this run resumes it. The results file must be
    /// locked by now.
    pub fn take_over(&self, stop: &AtomicBool) -> Result<()> {
        if self.existing != Existing::Resume {
            self.folder.cancel()?;
            return self.folder.remove();
        }
        if !self.submits
            && let Some(name) = self.folder.queued_arrays(stop)?.first()
        {
            return Err(Error::SlurmUsage(format!(
                "this run still has tasks of a job array in Slurm's queue: add --executor slurm to pick them up, \
                 or end them with scancel --name {name}"
            )));
        }
        Ok(())
    }

    /// The rows that a resumed run's array tasks have finished and `results` lacks.
    pub fn uncollected_rows(&self, plan: &Plan, results: &Results) -> Result<Vec<Row>> {
        match self.existing {
            Existing::Resume => self.finished_rows(plan, results),
            _ => Ok(Vec::new()),
        }
    }

    /// Cancels this run's array tasks, and adds to `results` the rows that they finished.
    pub fn cancel(&mut self, plan: &Plan, results: &mut Results) -> Result<()> {
        if self.submits {
            self.folder.cancel()?;
            let rows = self.finished_rows(plan, results)?;
            results.rows.extend(rows);
            results.sort();
            self.was_cancelled = true;
        }
        Ok(())
    }

    /// Removes the work folder if no array task needs it, and its rows are saved in the results file.
    pub fn finish(self, plan: &Plan, is_complete: bool, is_saved: bool) -> Result<Leftover> {
        let path = self.folder.path();
        if is_saved && (is_complete || self.was_cancelled) {
            if self.folder.has_rows_outside(plan)? {
                return Ok(Leftover::OtherRows(path.into()));
            }
            return self.folder.remove().map(|()| Leftover::Nothing);
        }
        let has_entries = path.read_dir().is_ok_and(|mut entries| entries.next().is_some());
        if self.submits && !self.was_cancelled && has_entries {
            return Ok(Leftover::QueuedArrayTasks);
        }
        // This succeeds only if it is empty, as after a refused submission.
        let _ = fs::remove_dir(path);
        Ok(Leftover::Nothing)
    }

    fn finished_rows(&self, plan: &Plan, results: &Results) -> Result<Vec<Row>> {
        if !self.folder.path().exists() {
            return Ok(Vec::new());
        }
        self.folder.finished_rows(plan, &plan.missing(results))
    }
}
