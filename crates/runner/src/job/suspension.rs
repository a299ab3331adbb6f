//! Stops and continues workers: while they wait for a turn, and while the whole run is stopped.
//!
//! Each worker leads a process group, so the terminal's Ctrl-Z does not reach it.

use std::collections::BTreeSet;
use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::os;

/// The workers that are not waiting. The lock is held for as long as the run is stopped.
static RUNNING: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());

fn running() -> MutexGuard<'static, BTreeSet<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes Ctrl-Z stop this process's jobs along with it, and `fg` continue them. Call it once.
pub fn pause_jobs_on_ctrl_z() -> io::Result<()> {
    os::on_ctrl_z(|stop_until_continued| {
        let workers = running();
        workers.iter().for_each(|worker| os::stop_group(*worker, &os::descendants(*worker)));
        stop_until_continued();
        workers.iter().for_each(|worker| os::continue_group(*worker, &os::descendants(*worker)));
    })
}

pub(super) fn spawn(command: &mut Command) -> io::Result<Child> {
    let mut workers = running();
    command.spawn().inspect(|child| _ = workers.insert(child.id()))
}

pub(super) fn suspend(worker: u32) {
    forget(worker);
    os::stop_group(worker, &[]);
}

pub(super) fn resume(worker: u32) {
    let mut workers = running();
    workers.insert(worker);
    os::continue_group(worker, &[]);
}

pub(super) fn forget(worker: u32) {
    running().remove(&worker);
}
