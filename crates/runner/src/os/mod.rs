//! What the harness needs from the operating system, with a fallback wherever that is not Linux.

mod accounting;
mod cgroup;
#[cfg(all(target_os = "linux", target_endian = "little"))]
mod confine;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "not_unix.rs")]
mod processes;
mod processor;
#[cfg_attr(not(target_os = "linux"), path = "no_scheduler.rs")]
mod scheduler;

pub use accounting::*;
#[cfg(all(target_os = "linux", target_endian = "little"))]
pub use confine::confine;
pub use processes::*;
pub use scheduler::*;

/// Without Linux's Landlock and seccomp, a process keeps all its access.
#[cfg(not(all(target_os = "linux", target_endian = "little")))]
pub fn confine<P>(_: &[P], _: Option<P>, _: bool) -> std::io::Result<Vec<&'static str>> {
    Ok(vec!["other files", "sockets"])
}

/// The limits that this process was started with, and that its jobs inherit.
#[derive(Clone, Copy, Debug, Default)]
pub struct InheritedLimits {
    pub cpu_seconds: Option<u64>,
    pub file_bytes: Option<u64>,
    /// On the address space or on data, whichever is lower.
    pub memory_bytes: Option<u64>,
    pub open_files: Option<u64>,
}

/// What a thread has used so far.
#[derive(Clone, Copy, Debug)]
pub struct ThreadUsage {
    pub cpu: std::time::Duration,
    /// How often it has given up its core.
    pub sleeps: u64,
}
