//! What the harness needs from the operating system, with a fallback wherever that is not Linux.

#[cfg(target_os = "linux")]
#[path = "linux.rs"]
mod accounting;
#[cfg(not(target_os = "linux"))]
#[path = "not_linux.rs"]
mod accounting;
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

pub use accounting::*;
pub use confinement::*;
pub use processes::*;

/// The hash of the code that is running, whatever has since taken its file's name.
pub fn executable_sha256() -> std::io::Result<String> {
    ltcb_corpus::sha256_file(this_program()?.get_program().as_ref())
}
