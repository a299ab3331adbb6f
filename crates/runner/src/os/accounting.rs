//! Memory accounting and machine facts, from `/proc` and `/sys`. Without those, they are unknown.

use std::fs;
use std::io;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use super::cgroup::ControlGroups;
use super::processor;

static GROUPS: LazyLock<Option<ControlGroups>> =
    LazyLock::new(|| ControlGroups::find("/".as_ref()));

/// What this process has in memory.
#[derive(Clone, Copy, Debug)]
pub struct OwnMemory {
    pub resident_bytes: u64,
    /// The most that it has held since it started, or since the peak was reset.
    pub peak_bytes: u64,
    /// The part of `resident_bytes` that is the executable and its libraries.
    pub file_bytes: u64,
}

/// What the kernel has done for lack of memory so far. Only a change in a count says anything.
#[derive(Clone, Debug, Default)]
pub struct Shortages {
    /// Processes killed in our control group or, where that is not counted, on the whole machine.
    pub kills: Option<u64>,
    /// The limit of each of our control groups that has one, and how often it was reached.
    pub limits_and_hits: Vec<(u64, u64)>,
}

/// This very executable, even if its file has since been rebuilt or removed.
pub fn this_program() -> io::Result<Command> {
    let link = Path::new("/proc/self/exe");
    let mut command =
        if link.exists() { Command::new(link) } else { Command::new(std::env::current_exe()?) };
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut command, "ltcb");
    Ok(command)
}

pub fn own_memory() -> Option<OwnMemory> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(OwnMemory {
        resident_bytes: kibibytes(&status, "VmRSS:")?,
        peak_bytes: kibibytes(&status, "VmHWM:")?,
        file_bytes: kibibytes(&status, "RssFile:").unwrap_or(0),
    })
}

/// Makes the kernel continue this process if its parent dies while it is stopped.
pub fn continue_when_orphaned() {
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_pdeathsig(nix::sys::signal::Signal::SIGCONT);
}

/// Makes the allocator reuse what a codec frees, as it does in a long-running program.
/// Otherwise it may return that memory after each call, and the next call is timed on page faults.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "left to adapt, the thresholds depend on earlier allocations")]
    // SAFETY: `mallopt` takes no pointer, locks the heap, and sets only these two thresholds.
    unsafe {
        /// The most that glibc accepts, and the most that it adapts to by itself.
        const MAX_FROM_HEAP: i32 = 32 << 20;
        nix::libc::mallopt(nix::libc::M_MMAP_THRESHOLD, MAX_FROM_HEAP);
        nix::libc::mallopt(nix::libc::M_TRIM_THRESHOLD, 8 * MAX_FROM_HEAP);
    }
}

/// Makes all threads allocate from one heap. Call it before any is started.
pub fn use_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "`malloc_trim` cannot release the top of another thread's heap")]
    // SAFETY: `mallopt` takes no pointer, and this option only affects heaps that are yet to be made.
    unsafe {
        nix::libc::mallopt(nix::libc::M_ARENA_MAX, 1);
    }
}

/// Starts the peak again from what is in use now. Returns whether that worked.
pub fn reset_peak() -> bool {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "memory that the compressor freed would count as the decoder's")]
    // SAFETY: `malloc_trim` takes no pointer, locks the heap, and releases only free pages.
    unsafe {
        nix::libc::malloc_trim(0);
    }
    fs::write("/proc/self/clear_refs", "5").is_ok()
}

pub fn resident_bytes(process: u32) -> Option<u64> {
    kibibytes(&fs::read_to_string(format!("/proc/{process}/status")).ok()?, "VmRSS:")
}

pub fn children(process: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
    lists.flat_map(|list| Vec::from_iter(list.split(' ').flat_map(str::parse::<u32>))).collect()
}

/// Everything that `process` has started, and so on down.
pub fn descendants(process: u32) -> Vec<u32> {
    let mut found = children(process);
    let mut next = 0;
    while let Some(&child) = found.get(next) {
        found.extend(children(child));
        next += 1;
    }
    found
}

/// The CPU time of a child that has not been waited for.
pub fn cpu_time_of(process: u32) -> Option<Duration> {
    const USER_TIME_FIELD: usize = 11;
    const MILLIS_PER_TICK: u64 = 10;
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let times = stat.rsplit_once(") ")?.1.split(' ').skip(USER_TIME_FIELD).take(2);
    Some(Duration::from_millis(times.flat_map(str::parse::<u64>).sum::<u64>() * MILLIS_PER_TICK))
}

pub fn shortages() -> Shortages {
    let on_machine = || field("/proc/vmstat", "oom_kill ")?.parse().ok();
    Shortages {
        kills: GROUPS.as_ref().and_then(ControlGroups::kills).or_else(on_machine),
        limits_and_hits: GROUPS.iter().flat_map(ControlGroups::limits_and_hits).collect(),
    }
}

/// What new processes may use: the free memory, or what our control group has left if that is less.
pub fn available_bytes() -> Option<u64> {
    let in_group = GROUPS.as_ref().and_then(ControlGroups::available_bytes);
    in_group
        .into_iter()
        .chain(kibibytes(&fs::read_to_string("/proc/meminfo").ok()?, "MemAvailable:"))
        .min()
}

pub fn installed_bytes() -> Option<u64> {
    kibibytes(&fs::read_to_string("/proc/meminfo").ok()?, "MemTotal:")
}

pub fn cpu_name() -> Option<String> {
    let Ok(cpuinfo) = fs::read_to_string("/proc/cpuinfo") else {
        return std::env::var("PROCESSOR_IDENTIFIER").ok();
    };
    processor::name(&cpuinfo)
}

pub fn distribution() -> Option<String> {
    Some(field("/etc/os-release", "PRETTY_NAME=")?.trim_matches('"').to_owned())
}

/// Lets a fast program write on while we read. A refusal only leaves the usual 64 KiB.
pub fn widen_pipe(_pipe: &io::PipeReader) {
    #[cfg(target_os = "linux")]
    let _ = nix::fcntl::fcntl(_pipe, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
}

fn field(path: impl AsRef<Path>, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    Some(text.lines().find_map(|line| line.strip_prefix(name))?.trim().to_owned())
}

fn kibibytes(text: &str, name: &str) -> Option<u64> {
    let number = text.lines().find_map(|line| line.strip_prefix(name))?.trim();
    Some(number.strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
