//! Turns the ends of jobs into rows for the caller.

use std::collections::{HashMap, HashSet};

use ltcb_results::{Machine, Row};

use crate::error::Result;
use crate::executor::Progress;
use crate::outcome::JobOutcome;
use crate::plan::{JobId, Plan};
use crate::provenance::this_machine;
use crate::rounds::Timed;

pub struct Reporter<'a> {
    plan: &'a Plan,
    machine: Machine,
    /// The yardstick is timed on every file, but the caller hears only of the jobs that it asked for.
    wanted: HashSet<JobId>,
    /// By input.
    yardsticks: HashMap<usize, Row>,
    on_progress: &'a mut dyn FnMut(Progress) -> Result<()>,
}

impl<'a> Reporter<'a> {
    pub fn new(
        plan: &'a Plan,
        jobs: &[JobId],
        on_progress: &'a mut dyn FnMut(Progress) -> Result<()>,
    ) -> Self {
        let wanted = jobs.iter().copied().collect();
        Self { plan, machine: this_machine(), wanted, yardsticks: HashMap::new(), on_progress }
    }

    pub fn tell(&mut self, progress: Progress) -> Result<()> {
        match progress {
            Progress::Started(job) | Progress::Proved(job) | Progress::Finished(job, _)
                if !self.wanted.contains(&job) =>
            {
                Ok(())
            }
            _ => (self.on_progress)(progress),
        }
    }

    /// Reports a job that has no times.
    pub fn finish(&mut self, job: JobId, outcome: JobOutcome) -> Result<()> {
        let row = self.plan.row(job, &self.machine, outcome);
        self.tell(Progress::Finished(job, Box::new(row)))
    }

    /// The yardstick's job on a file must come before the others.
    pub fn finish_timed(&mut self, Timed { job, outcome }: Timed) -> Result<()> {
        let (proof, [compress, decompress]) = match outcome {
            Ok(measured) => measured,
            Err(failure) => return self.finish(job, Err(failure)),
        };
        let mut row = self.plan.row(job, &self.machine, Ok(proof));
        row.set_timings([Some(compress), Some(decompress)]);
        if job == job.yardstick() {
            self.yardsticks.insert(job.input, row.clone());
        }
        if let Some(yardstick) = self.yardsticks.get(&job.input) {
            row.set_yardstick(yardstick);
        }
        self.tell(Progress::Finished(job, Box::new(row)))
    }
}
