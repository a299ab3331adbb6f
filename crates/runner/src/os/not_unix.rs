//! Without process groups only the job itself is ended. CPU time is unknown, and files are copied.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::InheritedLimits;
use crate::outcome::Cause;

pub fn lead_group(_command: &mut Command) {}

pub fn kill_group(_leader: u32, _others: &[u32]) {}

pub fn stop_group(_leader: u32, _others: &[u32]) {}

pub fn continue_group(_leader: u32, _others: &[u32]) {}

pub fn on_ctrl_z(_handle: fn(&dyn Fn())) -> io::Result<()> {
    Ok(())
}

pub fn flag_for_continuing() -> io::Result<Arc<AtomicBool>> {
    Ok(Arc::default())
}

pub fn leave_continuing_to_other_threads() {}

pub fn survive_hang_up() -> io::Result<()> {
    Ok(())
}

pub fn exclude_own_pages(_command: &mut Command) {}

pub fn cpu_time() -> Duration {
    Duration::ZERO
}

pub fn children_usage() -> (Duration, Option<u64>) {
    (Duration::ZERO, None)
}

pub fn host_name() -> Option<String> {
    std::env::var("COMPUTERNAME").ok()
}

pub fn kernel() -> Option<String> {
    None
}

pub fn cause_of_exit(_status: ExitStatus, _cpu_time: Option<Duration>) -> Cause {
    Cause::Codec
}

pub fn inherited_limits() -> InheritedLimits {
    InheritedLimits::default()
}

/// Without signals, an abort looks like any other failure.
pub fn was_aborted(status: ExitStatus) -> bool {
    !status.success()
}

pub fn free_bytes(_folder: &Path) -> Option<u64> {
    None
}

pub fn leave_terminal() {}

pub fn adopt_orphans() {}

pub fn kill_descendants() -> bool {
    false
}

pub fn end_descendants() {}

pub fn signal_behind(_status: ExitStatus) -> Option<ExitStatus> {
    None
}

pub fn lacks_descriptors(_error: &io::Error) -> bool {
    false
}

pub fn link(source: &Path, path: &Path) -> io::Result<()> {
    fs::copy(source, path).map(drop)
}

pub fn set_mode(_file: &File, _mode: u32) {}

pub fn open_folders(_root: &Path) {}

pub fn bytes_on_disk(file: &Metadata) -> u64 {
    file.len()
}
