//! The shared libraries that belong to an executable and not to the system.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const SYSTEM: [&str; 7] = ["/bin", "/sbin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64"];

/// Whether the file is where the system's packages put theirs.
pub fn is_systems(path: &Path) -> bool {
    SYSTEM.iter().any(|folder| path.starts_with(folder))
}

/// None if they cannot be listed. `search_path` is the command's `LD_LIBRARY_PATH`.
pub fn own_libraries(executable: &Path, search_path: Option<&OsStr>) -> Option<Vec<PathBuf>> {
    if search_path.is_none() && is_systems(executable) {
        return Some(Vec::new());
    }
    let mut ldd = Command::new("ldd");
    ldd.arg(executable.canonicalize().ok()?).stdin(Stdio::null());
    let listing = ldd.envs(search_path.map(|path| ("LD_LIBRARY_PATH", path))).output().ok()?.stdout;
    // A line reads `libz.so.1 => /lib/libz.so.1 (0x7f00)`.
    let listing = String::from_utf8_lossy(&listing);
    let paths = listing.lines().filter_map(|line| line.split_once(" => ")?.1.rsplit_once(" ("));
    let paths = paths.map(|(path, _)| PathBuf::from(path));
    Some(paths.filter(|path| path.is_absolute() && path.is_file() && !is_systems(path)).collect())
}
