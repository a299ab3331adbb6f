//! Memory accounting and machine facts, from `/proc` and `/sys`.

use std::fs;
use std::io::{self, PipeReader};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use nix::fcntl::{FcntlArg, fcntl};

use super::memory::OwnMemory;

/// This very executable, even if its file has since been rebuilt or removed.
pub fn this_program() -> io::Result<Command> {
    let link = Path::new("/proc/self/exe");
    let mut command =
        if link.exists() { Command::new(link) } else { Command::new(std::env::current_exe()?) };
    command.arg0("ltcb");
    Ok(command)
}

pub fn own_memory() -> Option<OwnMemory> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let bytes = |name: &str| parse_kibibytes(field_in(&status, name)?);
    Some(OwnMemory {
        resident_bytes: bytes("VmRSS:")?,
        peak_bytes: bytes("VmHWM:")?,
        file_bytes: bytes("RssFile:").unwrap_or(0),
    })
}

/// Makes the kernel continue this process if its parent dies while it is stopped.
pub fn continue_when_orphaned() {
    let _ = nix::sys::prctl::set_pdeathsig(nix::sys::signal::Signal::SIGCONT);
}

/// Makes the allocator reuse what a codec frees, as it does in a long-running program.
/// Otherwise it may return that memory after each call, and the next call is timed on page faults.
pub fn keep_freed_memory() {
    #[cfg(target_env = "gnu")]
    #[expect(unsafe_code, reason = "left to adapt, the thresholds depend on earlier allocations")]
    // SAFETY: `mallopt` takes no pointer, locks the heap, and sets only these two thresholds.
    unsafe {
        /// The most that glibc accepts, and the most that it adapts to by itself.
        const LARGEST_FROM_HEAP: i32 = 32 << 20;
        nix::libc::mallopt(nix::libc::M_MMAP_THRESHOLD, LARGEST_FROM_HEAP);
        nix::libc::mallopt(nix::libc::M_TRIM_THRESHOLD, 8 * LARGEST_FROM_HEAP);
    }
}

/// Makes all threads allocate from one heap. Call it before any is started.
pub fn use_one_heap() {
    #[cfg(target_env = "gnu")]
    #[expect(unsafe_code, reason = "`malloc_trim` cannot release the top of another thread's heap")]
    // SAFETY: `mallopt` takes no pointer, and this option only affects heaps that are yet to be made.
    unsafe {
        nix::libc::mallopt(nix::libc::M_ARENA_MAX, 1);
    }
}

/// Starts the peak again from what is in use now. Returns whether that worked.
pub fn reset_peak() -> bool {
    #[cfg(target_env = "gnu")]
    #[expect(unsafe_code, reason = "memory that the compressor freed would count as the decoder's")]
    // SAFETY: `malloc_trim` takes no pointer, locks the heap, and releases only free pages.
    unsafe {
        nix::libc::malloc_trim(0);
    }
    fs::write("/proc/self/clear_refs", "5").is_ok()
}

pub fn resident_bytes(process: u32) -> Option<u64> {
    kibibytes(format!("/proc/{process}/status"), "VmRSS:")
}

pub fn children(process: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
    lists.flat_map(|list| Vec::from_iter(list.split(' ').flat_map(str::parse::<u32>))).collect()
}

/// How many processes the kernel has killed to free memory since it started.
pub fn oom_kills() -> Option<u64> {
    field("/proc/vmstat", "oom_kill ")?.parse().ok()
}

/// What new processes may use: the free memory, or the limit of our control group if that is less.
pub fn available_bytes() -> Option<u64> {
    let group = field("/proc/self/cgroup", "0::").unwrap_or_default();
    let limits = Path::new(&group).ancestors().filter_map(|group| {
        let limit = fs::read_to_string(format!("/sys/fs/cgroup{}/memory.max", group.display()));
        limit.ok()?.trim().parse::<u64>().ok()
    });
    limits.chain(kibibytes("/proc/meminfo", "MemAvailable:")).min()
}

pub fn installed_bytes() -> Option<u64> {
    kibibytes("/proc/meminfo", "MemTotal:")
}

pub fn cpu_name() -> Option<String> {
    Some(field("/proc/cpuinfo", "model name")?.trim_start_matches([':', ' ']).to_owned())
}

pub fn distribution() -> Option<String> {
    Some(field("/etc/os-release", "PRETTY_NAME=")?.trim_matches('"').to_owned())
}

/// Lets a fast program write on while we read. A refusal only leaves the usual 64 KiB.
pub fn widen_pipe(pipe: &PipeReader) {
    let _ = fcntl(pipe, FcntlArg::F_SETPIPE_SZ(1 << 20));
}

fn field(path: impl AsRef<Path>, name: &str) -> Option<String> {
    field_in(&fs::read_to_string(path).ok()?, name).map(str::to_owned)
}

fn field_in<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    Some(text.lines().find_map(|line| line.strip_prefix(name))?.trim())
}

fn kibibytes(path: impl AsRef<Path>, name: &str) -> Option<u64> {
    parse_kibibytes(&field(path, name)?)
}

fn parse_kibibytes(text: &str) -> Option<u64> {
    Some(text.strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
