//! Runs a plan on this machine.

mod memory;
mod pool;
mod yardsticks;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use ltcb_results::{Error, Result, Status};

use self::memory::MemoryBudget;
use self::pool::Pool;
use self::yardsticks::Yardsticks;
use crate::executor::{Executor, Progress};
use crate::plan::{JobId, Plan};
use crate::provenance::this_machine;

/// Runs jobs on this machine: fewer at once if memory is short, and with no process left behind.
#[derive(Clone, Copy, Debug, Default)]
pub struct Local;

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
        let should_stop = || stop.load(Ordering::Relaxed) || has_ended.load(Ordering::Relaxed);
        thread::scope(|scope| {
            let pool = Pool::new(scope, &should_stop);
            let dispatched = dispatch(pool, plan, jobs, at_once, on_progress);
            has_ended.store(true, Ordering::Relaxed);
            dispatched
        })
    }
}

/// [`Executor::execute`] on [`Local`], for a caller with an error type of its own.
pub fn run_locally<E: From<Error>>(
    plan: &Plan,
    jobs: &[JobId],
    at_once: usize,
    stop: &AtomicBool,
    on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    <dyn Executor>::run(&Local, plan, jobs, at_once, stop, on_progress)
}

fn dispatch(
    mut pool: Pool<'_, '_>,
    plan: &Plan,
    jobs: &[JobId],
    at_once: usize,
    on_progress: &mut dyn FnMut(Progress) -> Result<()>,
) -> Result<()> {
    let machine = this_machine();
    let mut memory = MemoryBudget::new(plan);
    let mut yardsticks = Yardsticks::new(plan);
    let mut waiting = VecDeque::from_iter(jobs.iter().copied());
    loop {
        while pool.running() < at_once.max(1)
            && let Some(job) = waiting.pop_front_if(|job| memory.try_reserve(*job))
        {
            on_progress(Progress::Started(job))?;
            pool.start(job, plan.for_worker(job, yardsticks.is_needed_beside(job)))?;
        }
        if pool.running() == 0 {
            return Ok(());
        }
        let (job, outcome) = pool.finish_one()?;
        let mut row = plan.row(job, &machine, outcome);
        memory.release(job, &row);
        // The kernel killed it, but another job may have been the one that took the memory.
        if row.status == Status::OutOfMemory && row.retry && at_once > 1 && memory.isolate(job) {
            waiting.push_front(job);
            continue;
        }
        yardsticks.complete(job, &mut row);
        on_progress(Progress::Finished(job, Box::new(row)))?;
    }
}
