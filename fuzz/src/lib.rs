//! What several targets need.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use ltcb_corpus::Observer;
use ltcb_runner::{Caller, Registry};
use tempfile::TempDir;

/// A caller that shows nothing and never cancels.
#[derive(Default)]
pub struct Silent(AtomicBool);

impl Observer for Silent {}

impl Caller for Silent {
    fn stop(&self) -> &AtomicBool {
        &self.0
    }
}

/// The codecs that `ltcb` has.
pub fn registry() -> Registry {
    let crates = [
        ltcb_classics::FAMILIES,
        ltcb_baselines::FAMILIES,
        ltcb_glz::FAMILIES,
        ltcb_words::FAMILIES,
    ];
    Registry::new(crates.concat())
}

/// Puts `bytes` in a file, in a folder that lasts as long as the first value.
pub fn saved(name: &str, bytes: &[u8]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

/// A complaint about a text file must name it, and a line that it has.
#[track_caller]
pub fn assert_located(error: impl ToString, path: &Path, bytes: &[u8]) {
    let message = error.to_string();
    let rest = message.strip_prefix(&format!("{}, line ", path.display()));
    let line = rest.and_then(|rest| rest.split_once(": ")?.0.parse::<usize>().ok());
    let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
    assert!(line.is_some_and(|line| (1..=lines).contains(&line)), "{message}");
}
