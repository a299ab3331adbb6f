//! What the harness needs from the operating system, with a fallback wherever that is not Linux.

#[cfg(target_os = "linux")]
#[path = "linux.rs"]
mod accounting;
#[cfg(not(target_os = "linux"))]
#[path = "not_linux.rs"]
mod accounting;
#[cfg(unix)]
#[path = "unix.rs"]
mod processes;
#[cfg(not(unix))]
#[path = "not_unix.rs"]
mod processes;

pub use accounting::*;
pub use processes::*;
