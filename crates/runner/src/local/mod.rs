//! Runs a plan on this machine.

mod memory;
mod yardsticks;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;

use memory::MemoryBudget;
use yardsticks::Yardsticks;

use crate::job::supervisor::supervise;
use crate::{Error, Machine, Plan, Result, Row, Status, Task};

/// What an executor tells its caller as it goes.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A task is being measured.
    Started(Task),
    /// A task has its row.
    Finished(Task, Box<Row>),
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
    let (sender, finished) = mpsc::channel();
    let mut running = 0;
    loop {
        while running < jobs.max(1)
            && let Some(task) = waiting.pop_front_if(|task| memory.try_reserve(*task))
        {
            on_progress(Progress::Started(task))?;
            let job = plan.job(task, yardsticks.is_needed_beside(task));
            let sender = sender.clone();
            start(scope, move || drop(sender.send((task, supervise(&job, stop)))))?;
            running += 1;
        }
        if running == 0 {
            return Ok(());
        }
        let (task, outcome) = finished.recv().map_err(|_| Error::Interrupted)?;
        running -= 1;
        let mut row = Row::new(plan.input(task), plan.spec(task), &machine, outcome?);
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

fn start<'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() + Send + 'scope,
) -> Result<()> {
    let spawned = thread::Builder::new().spawn_scoped(scope, work);
    spawned.map(drop).map_err(Error::io("start a thread for a job"))
}
