//! The results file of a run in progress.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ltcb_files::{Lock, Replacement, Target, hide_credentials};

use crate::error::cannot_write;
use crate::json::{self, TRAILER};
use crate::{Error, Result, Results, Row};

/// Rows that finish faster than this share one flush to the disk.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// What to do with a results file that is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Leave it alone, and fail.
    Refuse,
    /// Start afresh.
    Replace,
    /// Keep the rows that can be reused.
    Resume,
}

/// A results file that this run alone may write, and that holds each row as soon as it is known.
#[derive(Debug)]
pub struct ResultsFile {
    path: PathBuf,
    file: File,
    lock: Lock,
    /// Where the trailer starts.
    end_of_rows: u64,
    rows: usize,
    last_sync: Instant,
}

/// The path of a results file that no other run can write, before this run has written it.
#[derive(Debug)]
pub struct LockedResults {
    typed: PathBuf,
    /// Through a symbolic link, the file that it points to is the one to replace.
    target: PathBuf,
    lock: Lock,
}

impl LockedResults {
    /// Fails if another run has the lock, or a file is there that must be refused.
    pub fn take(path: &Path, existing: Existing) -> Result<Self> {
        let target = Target::file(path).map_err(cannot_write(path))?;
        let lock = Lock::try_take(&target).map_err(cannot_write(path))?;
        let lock = lock.ok_or_else(|| Error::ResultsLocked(path.into()))?;
        if existing == Existing::Refuse && lock.has_file() {
            return Err(Error::ResultsExist(path.into()));
        }
        Ok(Self { typed: path.into(), target, lock })
    }

    /// Copies the file to the first free name of `PATH.old`, `PATH.old2` and so on.
    pub fn keep_copy(&self) -> Result<PathBuf> {
        keep_copy(&self.target).map_err(cannot_write(&self.typed))
    }

    /// Replaces the file with `results`.
    pub fn write(self, results: &Results) -> Result<ResultsFile> {
        let Self { typed, target, lock } = self;
        ResultsFile::write_whole(target, results, lock).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Error::ResultsLocked(typed),
            _ => cannot_write(&typed)(error),
        })
    }
}

impl ResultsFile {
    /// Adds a row. If that fails, as on a full disk, the file is left as it was.
    pub fn append(&mut self, row: &Row) -> Result<()> {
        self.try_append(row).map_err(|error| {
            let _ = self.write_at_end(&[]).and_then(|end| self.file.set_len(end));
            cannot_write(&self.path)(error)
        })
    }

    /// Writes the file once more, from `results`, so that its rows are in their final order.
    pub fn finish(self, results: &Results) -> Result<()> {
        let written = Self::write_whole(self.path.clone(), results, self.lock);
        written.map(drop).map_err(cannot_write(&self.path))
    }

    fn try_append(&mut self, row: &Row) -> io::Result<()> {
        let mut record = Vec::new();
        json::write_item(&mut record, self.rows, row)?;
        self.write_at_end(&record)?;
        if self.last_sync.elapsed() >= SYNC_INTERVAL {
            self.file.sync_data()?;
            self.last_sync = Instant::now();
        }
        self.end_of_rows += record.len() as u64;
        self.rows += 1;
        Ok(())
    }

    /// Writes `record` and the trailer after the last row, and returns the file's length.
    fn write_at_end(&mut self, record: &[u8]) -> io::Result<u64> {
        self.file.seek(SeekFrom::Start(self.end_of_rows))?;
        self.file.write_all(&[record, TRAILER].concat())?;
        Ok(self.end_of_rows + (record.len() + TRAILER.len()) as u64)
    }

    /// The new file is complete and locked before it takes the name.
    fn write_whole(path: PathBuf, results: &Results, mut lock: Lock) -> io::Result<Self> {
        let mut replacement = Replacement::begin(&path)?;
        let mut writer = BufWriter::new(replacement.file());
        results.write(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        let mut file = lock.commit(replacement)?;
        let end_of_rows = file.stream_position()? - TRAILER.len() as u64;
        let folder = path.parent().unwrap_or(&path);
        // The new name must outlive a power cut too. Not every system can flush a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        let (rows, last_sync) = (results.rows.len(), Instant::now());
        Ok(Self { path, file, lock, end_of_rows, rows, last_sync })
    }
}

fn keep_copy(path: &Path) -> io::Result<PathBuf> {
    let (mut copy, mut number) = (path.with_added_extension("old"), 1);
    while copy.try_exists()? {
        number += 1;
        copy = path.with_added_extension(format!("old{number}"));
    }
    // Half a copy would pass for the results of a shorter run.
    let (mut earlier, mut replacement) = (fs::read(path)?, Replacement::begin(&copy)?);
    replacement.default_to_mode_of(&fs::metadata(path)?);
    let text = String::from_utf8_lossy(&earlier).into_owned();
    if hide_credentials(&text) != text {
        let without_credentials = Results::parse(&earlier, path, &|_| ());
        earlier.clear();
        without_credentials.map_err(io::Error::other)?.write(&mut earlier)?;
    }
    replacement.file().write_all(&earlier)?;
    replacement.file().sync_data()?;
    replacement.commit(false).map(|_| copy)
}
