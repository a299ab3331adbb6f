//! Without signals or links, helpers are left running and files are copied.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::process::ExitStatus;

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
