//! The cluster as a place to run jobs.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::env;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use ltcb_files::executable_sha256;
use ltcb_results::RunDescription;

use super::folder::WorkFolder;
use super::submitter::{SlurmOptions, Submissions, Submitter};
use super::tools;
use crate::error::{Error, Result};
use crate::executor::{Executor, Progress};
use crate::plan::{JobId, Plan};

/// What the work folder shows to be finished or still in the queue is not submitted again.
pub struct Slurm {
    submissions: Submissions,
    has_left_tasks: Cell<bool>,
}

impl Slurm {
    /// Fails at once if Slurm is not installed, or an option would break the run. It writes nothing.
    pub fn new(options: SlurmOptions, results_file: Option<&Path>) -> Result<Self> {
        options.sbatch.iter().try_for_each(|option| tools::check_option(option))?;
        tools::check_installed()?;
        let results_file = results_file.ok_or_else(|| {
            let advice =
                "--executor slurm needs --out with a .json file, in a folder that the nodes share";
            Error::SlurmUsage(advice.into())
        })?;
        let unreadable = || Error::io("read ltcb's own executable");
        let submissions = Submissions {
            options,
            folder: WorkFolder::beside(results_file)?,
            executable: env::current_exe().map_err(unreadable())?,
            executable_sha256: executable_sha256().map_err(unreadable())?,
        };
        Ok(Self { submissions, has_left_tasks: Cell::new(false) })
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
        let Submissions { folder, options, .. } = &self.submissions;
        let mut unfinished = BTreeSet::from_iter(jobs.iter().copied());
        let submitter = Submitter::new(&self.submissions, plan, jobs, at_once, stop)?;
        let Err(error) = submitter.run(&mut |progress| {
            if let Progress::Finished(job, _) = &progress {
                unfinished.remove(job);
            }
            on_progress(progress)
        }) else {
            return Ok(());
        };
        self.has_left_tasks.set(true);
        if (options.should_cancel)() {
            if let Err(refusal) = folder.cancel() {
                return on_progress(Progress::Notice(refusal.to_string())).and(Err(error));
            }
            for (job, row) in folder.finished_rows(plan, &Vec::from_iter(unfinished))? {
                on_progress(Progress::Finished(job, Box::new(row)))?;
            }
            self.has_left_tasks.set(false);
        } else if folder.path().read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            let notice = "Any array tasks in Slurm's queue run on, and --resume picks them up.";
            on_progress(Progress::Notice(notice.into()))?;
        }
        Err(error)
    }

    fn jobs_at_once(&self, description: &RunDescription) -> usize {
        // How many cores an array task has is for the cluster to say, so only one is assumed.
        description.jobs.unwrap_or(1)
    }

    fn has_left_tasks(&self) -> bool {
        self.has_left_tasks.get()
    }
}
