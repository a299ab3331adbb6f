//! What the harness needs from the operating system, with a fallback wherever that is not Linux.

#[cfg(target_os = "linux")]
#[path = "linux.rs"]
mod accounting;
#[cfg(not(target_os = "linux"))]
#[path = "not_linux.rs"]
mod accounting;
#[cfg(target_os = "linux")]
mod cgroup;
#[cfg(all(target_os = "linux", target_endian = "little"))]
#[path = "confine.rs"]
mod confinement;
#[cfg(not(all(target_os = "linux", target_endian = "little")))]
#[path = "no_confine.rs"]
mod confinement;
#[cfg(unix)]
#[path = "unix.rs"]
mod processes;
#[cfg(not(unix))]
#[path = "not_unix.rs"]
mod processes;
#[cfg(target_os = "linux")]
mod processor;
mod readings;
#[cfg(target_os = "linux")]
mod scheduler;

pub use accounting::*;
pub use confinement::*;
pub use processes::*;
pub use readings::{InheritedLimits, Shortages, ThreadUsage};
#[cfg(target_os = "linux")]
pub use scheduler::*;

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
