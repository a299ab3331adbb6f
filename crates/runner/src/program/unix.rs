//! What a call needs from the operating system.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{self, ExitStatus};

use nix::sys::signal::{Signal, kill};
use nix::sys::wait::wait;
use nix::unistd::Pid;

use crate::os;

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
    let killed = os::descendants(process::id()).into_iter().filter(|descendant| {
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
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let _ = fs::set_permissions(&folder, Permissions::from_mode(0o700));
        let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
        let entries = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        folders.extend(entries.map(|entry| entry.path()));
    }
}

/// The room that a file takes, which for a sparse one is less than its length.
pub fn bytes_on_disk(file: &Metadata) -> u64 {
    file.blocks().saturating_mul(512).min(file.len())
}
