//! Which core a thread is on, and how long it has waited for one.

use std::fs;
use std::path::Path;
use std::process::{self, Child};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sched::{CpuSet, sched_getcpu, sched_setaffinity};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::wait::{Id, WaitPidFlag, waitid};
use nix::time::ClockId;
use nix::unistd::{Pid, gettid};

use super::ThreadUsage;

pub fn thread_usage() -> Option<ThreadUsage> {
    let sleeps = getrusage(UsageWho::RUSAGE_THREAD).ok()?.voluntary_context_switches();
    let cpu = ClockId::CLOCK_THREAD_CPUTIME_ID.now().ok()?.into();
    Some(ThreadUsage { cpu, sleeps: sleeps.try_into().ok()? })
}

/// Holds this thread, and whatever it starts, to the core that it is on.
pub fn keep_to_this_core() {
    let _ = sched_getcpu().map(keep_to);
}

/// Moves this thread to a core on which this process or a descendant is at work, if there is one.
pub fn move_to_working_core() -> bool {
    let (me, this_thread) = (process::id(), gettid().to_string());
    let processes = [me].into_iter().chain([me].into_iter().flat_map(super::descendants));
    let threads = processes.flat_map(|process| fs::read_dir(format!("/proc/{process}/task")));
    let others = threads.flatten().flatten().filter(|thread| thread.file_name() != *this_thread);
    let mut states = others.filter_map(|thread| state_and_core(&thread.path()));
    states.find(|(state, _)| state == "R").is_some_and(|(_, core)| keep_to(core))
}

/// When `child` ended, and how long its first thread ran and waited for a core. It moves this thread
/// to the child's last core, and leaves the child to be waited for.
pub fn follow_to_end(child: &mut Child) -> (Instant, Option<(Duration, Duration)>) {
    let id = || Id::Pid(Pid::from_raw(child.id().cast_signed()));
    while waitid(id(), WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT) == Err(Errno::EINTR) {}
    let (ended, folder) = (Instant::now(), format!("/proc/{}", child.id()));
    let _ = state_and_core(folder.as_ref()).map(|(_, core)| keep_to(core));
    let text = fs::read_to_string(format!("{folder}/schedstat")).unwrap_or_default();
    let mut times = text.split(' ').flat_map(str::parse).map(Duration::from_nanos);
    (ended, times.next().zip(times.next()))
}

fn keep_to(core: usize) -> bool {
    let (mut cores, this_thread) = (CpuSet::new(), Pid::from_raw(0));
    cores.set(core).and_then(|()| sched_setaffinity(this_thread, &cores)).is_ok()
}

fn state_and_core(thread: &Path) -> Option<(String, usize)> {
    const FIELDS_BETWEEN: usize = 35;
    let stat = fs::read_to_string(thread.join("stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.into(), fields.nth(FIELDS_BETWEEN)?.parse().ok()?))
}
