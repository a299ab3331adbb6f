//! Process groups and CPU clocks.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;
use nix::unistd::Pid;

/// Makes the command lead a process group, so that all it starts can be ended together.
pub fn lead_group(command: &mut Command) {
    command.process_group(0);
}

/// Ends the group that `leader` leads, and `strays` that may have left it.
pub fn kill_group(leader: u32, strays: &[u32]) {
    // An error means that the process has gone already.
    for stray in strays {
        let _ = kill(Pid::from_raw(stray.cast_signed()), Signal::SIGKILL);
    }
    let _ = killpg(Pid::from_raw(leader.cast_signed()), Signal::SIGKILL);
}

/// Keeps this executable's own pages, some megabytes, out of the command's `ru_maxrss`.
pub fn start_small(command: &mut Command) {
    // Naming a group makes the standard library `fork`, which leaves mapped files out of the
    // child's resident set. Its usual `vfork` would charge the child for all of ours.
    command.gid(nix::unistd::getegid().as_raw());
}

/// The CPU time of all threads of this process.
pub fn cpu_time() -> Duration {
    ClockId::CLOCK_PROCESS_CPUTIME_ID.now().map(Duration::from).unwrap_or_default()
}

/// The CPU time of all children that have been waited for, and the peak memory of the largest.
pub fn children_usage() -> (Duration, Option<u64>) {
    let Ok(usage) = getrusage(UsageWho::RUSAGE_CHILDREN) else { return (Duration::ZERO, None) };
    let micros = (usage.user_time() + usage.system_time()).num_microseconds();
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    let peak_bytes = u64::try_from(usage.max_rss()).ok().map(|peak| peak * unit);
    (Duration::from_micros(micros.unsigned_abs()), peak_bytes)
}

pub fn host_name() -> Option<String> {
    Some(nix::unistd::gethostname().ok()?.to_string_lossy().into_owned())
}

pub fn kernel() -> Option<String> {
    let name = nix::sys::utsname::uname().ok()?;
    Some(format!("{} {}", name.sysname().display(), name.release().display()))
}

pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}
