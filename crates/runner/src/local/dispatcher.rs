//! Starts each job's proof when there is room for it, and times each group when it is full.

use std::collections::VecDeque;

use ltcb_results::Status;

use super::budget::{DescriptorBudget, MemoryBudget};
use super::pool::Pool;
use super::rows::Reporter;
use crate::error::Result;
use crate::executor::Progress;
use crate::job::supervisor::Proof;
use crate::plan::{JobId, Plan};
use crate::rounds::{Group, Layout, ROUNDS};

pub struct Dispatcher<'a, 'scope, 'env> {
    plan: &'a Plan,
    layout: &'a Layout<'a>,
    at_once: usize,
    pool: Pool<'scope, 'env>,
    reporter: Reporter<'a>,
    memory: MemoryBudget<'a>,
    waiting: VecDeque<JobId>,
    /// It stays empty in a plan of sizes.
    group: Group<'a>,
}

impl<'a, 'scope, 'env> Dispatcher<'a, 'scope, 'env> {
    pub fn run(
        plan: &'a Plan,
        layout: &'a Layout<'a>,
        jobs: &[JobId],
        wanted_at_once: usize,
        pool: Pool<'scope, 'env>,
        mut reporter: Reporter<'a>,
    ) -> Result<()> {
        let (memory, is_timed) = (MemoryBudget::new(plan), !plan.settings().size_only);
        let DescriptorBudget { at_once, waiting } = DescriptorBudget::new(wanted_at_once, is_timed);
        if at_once < wanted_at_once.min(jobs.len()) {
            let reason = "to stay within the limit on open files (ulimit -n)";
            reporter.tell(Progress::Notice(format!("jobs at once: {at_once}, {reason}")))?;
        }
        let group = Group::new(layout, memory.available_bytes(), waiting);
        let waiting = layout.order(jobs).into();
        Self { plan, layout, at_once, pool, reporter, memory, waiting, group }.finish()
    }

    fn finish(mut self) -> Result<()> {
        loop {
            self.start_proofs()?;
            if self.pool.running > 0 {
                let (job, proof) = self.pool.finish_one(|job, direction, fraction| {
                    self.reporter.tell(Progress::Advanced(job, direction, fraction))
                })?;
                self.accept(job, proof)?;
            } else if self.group.is_empty() {
                return Ok(());
            } else {
                self.time_group()?;
            }
        }
    }

    fn is_timed(&self) -> bool {
        !self.plan.settings().size_only
    }

    fn start_proofs(&mut self) -> Result<()> {
        while self.pool.running < self.at_once
            && let Some(job) = self.waiting.pop_front_if(|job| {
                self.group.has_room_for(*job, self.memory.estimate(*job))
                    && self.memory.try_reserve(*job)
            })
        {
            let mut for_worker = self.plan.for_worker(job);
            // So that the summary of a timed run has each codec's memory.
            if self.is_timed() && self.layout.is_largest_of_its_set(job) {
                for_worker.shares_worker = false;
            }
            self.group.note_start(job);
            self.reporter.tell(Progress::Started(job))?;
            self.pool.start(job, self.layout.workload_of(job), for_worker)?;
        }
        Ok(())
    }

    fn accept(&mut self, job: JobId, Proof { outcome, worker }: Proof) -> Result<()> {
        self.memory.release(job, outcome.as_ref().ok().and_then(|proof| proof.peak_bytes()));
        let had_company = self.at_once > 1 || !self.group.is_empty();
        match outcome {
            Ok(proof) if self.is_timed() => {
                self.group.add(job, proof, worker);
                self.reporter.tell(Progress::Proved(job))
            }
            // The kernel killed it, but another job may have been the one that took the memory.
            Err(failure)
                if failure.status == Status::OutOfMemory
                    && failure.is_transient()
                    && had_company
                    && self.memory.isolate(job) =>
            {
                self.waiting.push_front(job);
                self.group.close();
                Ok(())
            }
            outcome => self.reporter.finish(job, outcome),
        }
    }

    fn time_group(&mut self) -> Result<()> {
        let reporter = &mut self.reporter;
        self.group.time(self.at_once, self.pool.should_stop, |ended, next_round| {
            ended.into_iter().try_for_each(|timed| reporter.finish_timed(timed))?;
            next_round
                .map_or(Ok(()), |number| reporter.tell(Progress::Round { number, of: ROUNDS }))
        })
    }
}
