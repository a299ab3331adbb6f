//! Process groups, signals, CPU clocks, links and free disk space.

use std::fs::{self, File, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{self, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{io, thread};

use nix::sys::resource::{RLIM_INFINITY, Resource, UsageWho, getrlimit, getrusage};
use nix::sys::signal::{SigSet, Signal, kill, killpg, raise};
use nix::sys::time::TimeValLike;
use nix::sys::wait::wait;
use nix::time::ClockId;
use nix::unistd::Pid;
use signal_hook::consts::signal::*;
use signal_hook::iterator::Signals;

use super::InheritedLimits;
use crate::outcome::Cause;

/// Makes the command lead a process group, so that all it starts can be ended together.
pub fn lead_group(command: &mut Command) {
    command.process_group(0);
}

/// Ends the group that `leader` leads, and `others` that may have left it.
pub fn kill_group(leader: u32, others: &[u32]) {
    signal_group(leader, others, Signal::SIGKILL);
}

pub fn stop_group(leader: u32, others: &[u32]) {
    signal_group(leader, others, Signal::SIGSTOP);
}

pub fn continue_group(leader: u32, others: &[u32]) {
    signal_group(leader, others, Signal::SIGCONT);
}

fn signal_group(leader: u32, others: &[u32], signal: Signal) {
    // An error means that the process has gone already.
    for other in others {
        let _ = kill(Pid::from_raw(other.cast_signed()), signal);
    }
    let _ = killpg(Pid::from_raw(leader.cast_signed()), signal);
}

/// From now on Ctrl-Z calls `handle`, with a function that stops this process until it is continued.
pub fn on_ctrl_z(handle: fn(&dyn Fn())) -> io::Result<()> {
    let mut signals = Signals::new([SIGTSTP])?;
    let watch = move || signals.forever().for_each(|_| handle(&|| _ = raise(Signal::SIGSTOP)));
    thread::Builder::new().stack_size(256 << 10).spawn(watch).map(drop)
}

/// A flag that is raised whenever this process is continued.
pub fn flag_for_continuing() -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::default();
    signal_hook::flag::register(SIGCONT, Arc::clone(&flag)).map(|_| flag)
}

/// With this called in every other thread, that flag is raised before the main thread goes on.
pub fn leave_continuing_to_other_threads() {
    let _ = SigSet::from(Signal::SIGCONT).thread_block();
}

/// Catches SIGHUP. To ignore it would be inherited by the programs that this process starts.
pub fn survive_hang_up() -> io::Result<()> {
    signal_hook::flag::register(SIGHUP, Arc::default()).map(drop)
}

/// Keeps this executable's own pages, some megabytes, out of the command's `ru_maxrss`.
pub fn exclude_own_pages(command: &mut Command) {
    // Any hook makes the standard library `fork`, which leaves mapped files out of the child's
    // resident set. Its usual `vfork` would charge the child for all of ours.
    #[expect(unsafe_code, reason = "the safe way, naming a group, fails where none is mapped")]
    // SAFETY: the hook does nothing, so it is sound between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| Ok(()));
    }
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

/// Who made a process end badly that had used `cpu_time`, or else was this one's only child.
pub fn cause_of_exit(status: ExitStatus, cpu_time: Option<Duration>) -> Cause {
    /// The limit is held to a count of clock ticks, which on a busy machine runs ahead of this time.
    const MIN_SHARE: f64 = 0.5;
    let cpu_time = cpu_time.unwrap_or_else(|| children_usage().0);
    let limit = inherited_limits().cpu_seconds;
    let is_at_limit = limit.is_some_and(|limit| cpu_time.as_secs_f64() >= MIN_SHARE * limit as f64);
    match status.signal() {
        Some(SIGXCPU) => Cause::CpuLimit,
        // `ulimit -t` sets the hard limit too, at which the kernel gives no warning.
        Some(SIGKILL) if is_at_limit => Cause::CpuLimit,
        Some(SIGKILL) => Cause::Killed,
        Some(SIGXFSZ) => Cause::FileLimit,
        // What a shutdown, a scheduler or a person ends a process with.
        Some(SIGHUP | SIGINT | SIGQUIT | SIGTERM | SIGUSR1 | SIGUSR2) => Cause::Transient,
        _ => Cause::Codec,
    }
}

pub fn inherited_limits() -> InheritedLimits {
    #[allow(clippy::useless_conversion, reason = "it has 32 bits on some targets")]
    let limit = |resource| {
        let (soft, _) = getrlimit(resource).ok()?;
        (soft != RLIM_INFINITY).then_some(u64::from(soft))
    };
    let on_memory = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].into_iter().filter_map(limit);
    InheritedLimits {
        cpu_seconds: limit(Resource::RLIMIT_CPU),
        file_bytes: limit(Resource::RLIMIT_FSIZE),
        memory_bytes: on_memory.min(),
        open_files: limit(Resource::RLIMIT_NOFILE),
    }
}

pub fn was_aborted(status: ExitStatus) -> bool {
    status.signal() == Some(SIGABRT)
}

/// How much more may be written under `folder`. Zero if no more files can be made there.
pub fn free_bytes(folder: &Path) -> Option<u64> {
    // Some file systems report no totals, and so no free room either.
    let room = nix::sys::statvfs::statvfs(folder).ok().filter(|room| room.blocks() > 0)?;
    if room.files() > 0 && room.files_available() == 0 {
        return Some(0);
    }
    #[allow(clippy::useless_conversion, reason = "these have 32 bits on some targets")]
    Some(u64::from(room.blocks_available()).saturating_mul(room.fragment_size().into()))
}

/// Gives up the terminal, for this process and all that it starts. A job is not in the
/// foreground, so the terminal would stop a program that touched it.
pub fn leave_terminal() {
    #[cfg(target_os = "linux")]
    if let Ok(terminal) = File::open("/dev/tty") {
        use std::os::fd::AsRawFd;
        #[expect(unsafe_code, reason = "`setsid` would also leave the job's process group")]
        // SAFETY: the descriptor is open, and this request takes no pointer.
        unsafe {
            nix::libc::ioctl(terminal.as_raw_fd(), nix::libc::TIOCNOTTY);
        }
    }
}

/// Makes this process the parent of any descendant whose own parent ends, such as a daemon.
pub fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_child_subreaper(true);
}

/// Returns whether any could be killed.
pub fn kill_descendants() -> bool {
    let killed = super::descendants(process::id()).into_iter().filter(|descendant| {
        kill(Pid::from_raw(descendant.cast_signed()), Signal::SIGKILL).is_ok()
    });
    killed.count() > 0
}

/// Returns when all that this process started has gone.
pub fn end_descendants() {
    while kill_descendants() && wait().is_ok() {}
}

/// The signal that a shell reports with the exit code of `status`.
pub fn signal_behind(status: ExitStatus) -> Option<ExitStatus> {
    let signal = Signal::try_from(status.code()?.checked_sub(128)?).ok()?;
    Some(ExitStatus::from_raw(signal as i32))
}

pub fn lacks_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(nix::libc::EMFILE | nix::libc::ENFILE))
}

pub fn link(source: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(source, path)
}

/// Some file systems have no modes.
pub fn set_mode(file: &File, mode: u32) {
    let _ = file.set_permissions(Permissions::from_mode(mode));
}

/// Lets the owner list and change every folder under `root`.
pub fn open_folders(root: &Path) {
    let _ = fs::set_permissions(root, Permissions::from_mode(0o700));
    let entries = fs::read_dir(root).into_iter().flatten().flatten();
    let folders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    folders.for_each(|folder| open_folders(&folder.path()));
}

/// The room that a file takes, which for a sparse one is less than its length.
pub fn bytes_on_disk(file: &Metadata) -> u64 {
    file.blocks().saturating_mul(512).min(file.len())
}
