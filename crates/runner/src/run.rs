//! Runs a description: plans it, resumes it, and measures what is missing, here or on a cluster.

use std::path::PathBuf;
use std::time::Instant;

use ltcb_corpus::Input;
use ltcb_results::{Existing, Results, RunDescription, Statistic, YARDSTICK};

use crate::error::Result;
use crate::executor::{Executor, Progress};
use crate::harness::{Harness, JobEvent};
use crate::local::Local;
use crate::plan::Plan;
use crate::saved_run::{self, SavedRun};
use crate::slurm::{Slurm, SlurmOptions};
use crate::spec::Spec;

/// Where a run is measured and saved. By default it is measured on this machine, and not saved.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// The command line, for the results.
    pub command: Vec<String>,
    /// The results file, and what to do if it exists.
    pub saved_to: Option<(PathBuf, Existing)>,
    /// How to submit the jobs to Slurm, if they are to run there.
    pub slurm: Option<SlurmOptions>,
    /// Finds the rows that would be kept, and measures and writes nothing.
    pub is_dry: bool,
    /// When to interrupt a run on this machine.
    pub deadline: Option<Instant>,
    /// For one of a search's many short runs, which needs no relative speeds: a quick codec to time
    /// in place of the yardstick. The caller then hears of no jobs.
    pub trial_beside: Option<&'static str>,
}

/// A run that began, however it ended.
#[derive(Debug)]
pub struct EndedRun {
    /// What it set out to measure.
    pub plan: Plan,
    /// Every row that it kept or finished.
    pub results: Results,
    /// Why it did not measure and save them all.
    pub outcome: Result<()>,
}

impl RunOptions {
    /// Finds the mistakes that need no data, so that none waits for a download.
    pub fn check(&self) -> Result<()> {
        self.executor().map(drop)
    }

    fn executor(&self) -> Result<Box<dyn Executor>> {
        self.saved_to.iter().try_for_each(|(path, existing)| SavedRun::check(path, *existing))?;
        let path = self.saved_to.as_ref().map(|(path, _)| path.as_path());
        match self.slurm.clone().filter(|_| !self.is_dry) {
            Some(options) => Ok(Box::new(Slurm::new(options, path)?)),
            None => Ok(Box::new(Local { deadline: self.deadline })),
        }
    }

    fn resumed_file(&self) -> Option<&PathBuf> {
        self.saved_to.as_ref().filter(|(_, existing)| *existing == Existing::Resume).map(|to| &to.0)
    }
}

impl Harness<'_> {
    /// Measures `inputs` by `specs` on this machine, with the settings of `description`.
    pub fn measure(
        &self,
        description: &RunDescription,
        inputs: Vec<Input>,
        specs: Vec<Spec>,
    ) -> Result<Results> {
        let ended =
            self.run(description, inputs, specs, &RunOptions::default(), &mut |_| Ok(()))?;
        ended.outcome.map(|()| ended.results)
    }

    /// Like [`measure`](Self::measure), as `options` say. `on_rows` sees the results before the first
    /// job and after each, and can end the run with an error.
    pub fn run(
        &self,
        description: &RunDescription,
        inputs: Vec<Input>,
        specs: Vec<Spec>,
        options: &RunOptions,
        on_rows: &mut dyn FnMut(&Results) -> Result<()>,
    ) -> Result<EndedRun> {
        let executor = options.executor()?;
        let mut settings = description.effective_settings();
        if let Some(path) = options.resumed_file().filter(|_| !settings.size_only) {
            settings.statistic = settings.statistic.or_else(|| self.statistic_of(path));
        }
        let yardstick = options.trial_beside.unwrap_or(YARDSTICK);
        let mut plan = Plan::new(self.registry, inputs, specs, settings, yardstick)?;
        let mut results = plan.empty_results(options.command.clone());
        // As the results have them, with any credentials hidden.
        plan.codecs.clone_from(&results.codecs);
        results.run.name_data(description);
        on_rows(&results)?;
        if options.is_dry {
            if let Some(path) = options.resumed_file() {
                saved_run::resume(*self, path, &mut plan, &mut results, true)?;
            }
            return Ok(EndedRun { plan, results, outcome: Ok(()) });
        }

        let _stoppable = self.caller.begin_stoppable_work();
        let saved_to = options.saved_to.as_ref().map(|(path, existing)| (&**path, *existing));
        let saved =
            saved_to.map(|to| SavedRun::open(*self, to, &*executor, &mut plan, &mut results));
        let mut saved = saved.transpose()?;
        let (jobs, at_once) = (plan.missing(&results), executor.jobs_at_once(description));
        let tell = |event: JobEvent| {
            if options.trial_beside.is_none() {
                self.caller.on_jobs(&plan, event);
            }
        };
        tell(JobEvent::Began { jobs: &jobs, at_once });
        let measured =
            executor.execute(&plan, &jobs, at_once, self.caller.stop(), &mut |progress| {
                tell(JobEvent::Progress(&progress));
                let Progress::Finished(_, row) = progress else { return Ok(()) };
                let appended = saved.iter_mut().try_for_each(|saved| saved.append(&row));
                results.rows.push(*row);
                appended.and_then(|()| on_rows(&results))
            });
        tell(JobEvent::Ended);
        results.sort();
        results.share_yardsticks();
        let closed = saved.map_or(Ok(()), |saved| saved.close(*self, &*executor, &plan, &results));
        Ok(EndedRun { plan, results, outcome: measured.and(closed) })
    }

    /// A run can keep its rows only if it goes on with their statistic.
    fn statistic_of(&self, path: &std::path::Path) -> Option<Statistic> {
        // A file that cannot be read is reported when it is resumed.
        let earlier = saved_run::earlier_results(path, &|_| ()).ok()??;
        let statistic = earlier.run.settings.statistic.filter(|used| *used != Statistic::Steady)?;
        self.warn(&format!(
            "{} was begun with --statistic {statistic}, so this run keeps to it; --statistic steady \
             measures every row again",
            path.display()
        ));
        Some(statistic)
    }
}
