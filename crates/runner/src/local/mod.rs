//! Runs a plan on this machine.

mod lanes;
mod memory;
mod yardsticks;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use lanes::Lanes;
use memory::MemoryBudget;
use yardsticks::Yardsticks;

use crate::{Error, Machine, Plan, Row, Status, Task};

/// What an executor tells its caller as it goes.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A task is being measured.
    Started(Task),
    /// A task has its row.
    Finished(Task, Box<Row>),
    /// Something happened that the user should hear of, such as a submission.
    Notice(String),
    /// Nothing is being measured, for this reason.
    Waiting(String),
}

/// Measures `tasks`, at most `jobs` at once, and fewer if memory is short.
///
/// It ends early, leaving no process behind, when `stop` is raised or `on_progress` fails.
pub fn run_locally<E: From<Error>>(
    plan: &Plan,
    tasks: &[Task],
    jobs: usize,
    stop: &AtomicBool,
    on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    thread::scope(|scope| {
        let outcome = dispatch(scope, plan, tasks, jobs, stop, on_progress);
        if outcome.is_err() {
            stop.store(true, Ordering::Relaxed);
        }
        outcome
    })
}

fn dispatch<'scope, E: From<Error>>(
    scope: &'scope thread::Scope<'scope, '_>,
    plan: &Plan,
    tasks: &[Task],
    jobs: usize,
    stop: &'scope AtomicBool,
    mut on_progress: impl FnMut(Progress) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    let machine = Machine::this_one();
    let mut memory = MemoryBudget::new(plan);
    let mut yardsticks = Yardsticks::new(plan);
    let mut waiting = VecDeque::from_iter(tasks.iter().copied());
    let mut lanes = Lanes::new(scope, stop);
    loop {
        while lanes.running() < jobs.max(1)
            && let Some(task) = waiting.pop_front_if(|task| memory.try_reserve(*task))
        {
            on_progress(Progress::Started(task))?;
            lanes.start(task, plan.job(task, yardsticks.is_needed_beside(task)))?;
        }
        if lanes.running() == 0 {
            return Ok(());
        }
        let (task, outcome) = lanes.finish_one()?;
        let mut row = Row::new(plan.input(task), plan.spec(task), &machine, outcome);
        memory.release(task, &row);
        // The kernel killed it, but another job may have been the one that took the memory.
        if row.status == Status::OutOfMemory && row.retry && jobs > 1 && memory.isolate(task) {
            waiting.push_front(task);
            continue;
        }
        yardsticks.complete(task, &mut row);
        on_progress(Progress::Finished(task, Box::new(row)))?;
    }
}
