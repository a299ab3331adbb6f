//! Mean bpc commit by commit: one JSON object to a line, oldest first.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use ltcb_files::{Lock, Replacement, Target, TextKind};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::cannot_write;
use crate::json::parse_versioned;

const FORMAT: &str = "ltcb-history";
const VERSION: u32 = 1;

/// What `ltcb check --history` has recorded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// Oldest first.
    pub commits: Vec<Commit>,
}

/// One line of a history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Commit {
    format: String,
    version: u32,
    /// The commit's name.
    pub commit: String,
    /// When it was measured.
    pub date: String,
    /// One for each codec that was ok on every file of a corpus.
    pub readings: Vec<Reading>,
}

/// One codec over one corpus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reading {
    /// The corpus.
    pub corpus: String,
    /// The codec.
    pub codec: String,
    /// The mean of the files' bpc.
    pub mean_bpc: f64,
}

impl Commit {
    /// The line of the commit of this name.
    pub fn new(commit: String, date: String, readings: Vec<Reading>) -> Self {
        Self { format: FORMAT.into(), version: VERSION, commit, date, readings }
    }
}

impl History {
    /// Reads a history.
    pub fn read(path: &Path) -> Result<Self> {
        let file = TextKind::HISTORY.read(path)?;
        let lines = file.text.lines().filter(|line| !line.trim().is_empty());
        let commits = lines.map(|line| parse_versioned(&file, line, FORMAT, VERSION));
        Ok(Self { commits: commits.collect::<Result<_, _>>()? })
    }

    /// Adds a commit at the end or, if it has a line already, replaces that.
    pub fn record(&mut self, new: Commit) {
        match self.commits.iter_mut().find(|old| old.commit == new.commit) {
            Some(old) => *old = new,
            None => self.commits.push(new),
        }
    }

    /// Like [`record`](Self::record), in a file that other processes may be adding to.
    pub fn record_in(path: &Path, new: &Commit) -> Result<()> {
        let target = Target::file(path).map_err(cannot_write(path))?;
        loop {
            let mut lock = Lock::wait_for(&target).map_err(cannot_write(path))?;
            let mut history = if lock.has_file() { Self::read(path)? } else { Self::default() };
            history.record(new.clone());
            match history.replace(&target, &mut lock) {
                // Another process has just created it.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                replaced => return replaced.map_err(cannot_write(path)),
            }
        }
    }

    fn replace(&self, path: &Path, lock: &mut Lock) -> io::Result<()> {
        let mut replacement = Replacement::begin(path)?;
        let mut writer = BufWriter::new(replacement.file());
        self.write(&mut writer)?;
        writer.into_inner()?;
        lock.commit(replacement).map(drop)
    }

    /// Writes every line.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        self.commits.iter().try_for_each(|commit| {
            serde_json::to_writer(&mut *output, commit)?;
            writeln!(output)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writers_that_race_lose_no_line() {
        let folder = tempfile::tempdir().unwrap();
        let path = &folder.path().join("history.jsonl");
        let record = |name| History::record_in(path, &Commit::new(name, "today".into(), vec![]));
        std::thread::scope(|scope| {
            for writer in 0..4 {
                scope.spawn(move || {
                    (0..5).for_each(|line| record(format!("{writer}{line}")).unwrap())
                });
            }
        });
        assert_eq!(History::read(path).unwrap().commits.len(), 20);
    }
}
