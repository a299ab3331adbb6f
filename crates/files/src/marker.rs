//! A lock for file systems that have none: a file that names its holder.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};
use std::{process, thread};

use crate::temporary::Temporary;

const REFRESH_INTERVAL: Duration = Duration::from_secs(10);
/// Long enough for a client's cached file times, and for clocks that differ a little.
const ABANDONED_AFTER: Duration = Duration::from_secs(120);
/// A holder writes its name as soon as it has made the file.
const UNSIGNED_AFTER: Duration = Duration::from_secs(10);

/// It is removed when this is dropped. Until then its time is refreshed, for other machines to see.
#[derive(Debug)]
pub(super) struct Marker {
    file: Temporary,
    _stops_refreshing: Sender<()>,
}

impl Marker {
    /// None if a live process holds it.
    pub(super) fn try_take(path: &Path) -> io::Result<Option<Self>> {
        if is_abandoned(path) {
            // Another process may have removed it first.
            let _ = fs::remove_file(path);
        }
        let (mut open, file) = match Temporary::make(|| Ok((File::create_new(path)?, path.into())))
        {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            made => made?,
        };
        open.write_all(signature().as_bytes())?;
        open.sync_data()?;
        let (_stops_refreshing, stop) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            while stop.recv_timeout(REFRESH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let _ = open.set_modified(SystemTime::now());
            }
        })?;
        Ok(Some(Self { file, _stops_refreshing }))
    }
}

impl Drop for Marker {
    fn drop(&mut self) {
        // Another machine takes it over if this process stays stopped for long.
        if fs::read_to_string(self.file.path()).is_ok_and(|holder| holder != signature()) {
            self.file.disown();
        }
    }
}

fn signature() -> String {
    format!("{} {}\n", process::id(), process_table().unwrap_or_default())
}

/// Equal for two processes only if they see the same process numbers.
fn process_table() -> Option<String> {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    Some(format!("{} {}", boot.trim(), fs::read_link("/proc/self/ns/pid").ok()?.display()))
}

fn is_abandoned(path: &Path) -> bool {
    let Ok(holder) = fs::read_to_string(path) else { return false };
    let is_older_than = |age| {
        let modified = path.metadata().and_then(|found| found.modified());
        modified.is_ok_and(|time| time.elapsed().is_ok_and(|elapsed| elapsed > age))
    };
    let seems_abandoned = match holder.trim_end().split_once(' ') {
        Some((process, table)) if process_table().as_deref() == Some(table) => {
            !Path::new("/proc").join(process).exists()
        }
        _ => is_older_than(if holder.is_empty() { UNSIGNED_AFTER } else { ABANDONED_AFTER }),
    };
    // Its holder may have released it meanwhile, and another taken it.
    seems_abandoned && fs::read_to_string(path).is_ok_and(|now| now == holder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marker_is_taken_only_from_a_holder_that_has_gone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let is_free = || Marker::try_take(&path).unwrap().is_some();

        let held = Marker::try_take(&path).unwrap().unwrap();
        assert!(!is_free());
        drop(held);
        assert!(!path.exists());

        fs::write(&path, "1 another machine\n").unwrap();
        assert!(!is_free());
        let long_ago = SystemTime::now() - 2 * ABANDONED_AFTER;
        File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
        assert!(is_free());

        if let Some(table) = process_table() {
            fs::write(&path, format!("{} {table}\n", u32::MAX)).unwrap();
            assert!(is_free());
        }
    }
}
