//! The folder that the submitter and the nodes share.
//!
//! ```text
//! RESULTS.json.slurm/
//!   ltcb-XXXXXXXXXXXX/   one job array, which has this name in the queue
//!     task.sh
//!     N.batch  N.rows  N.log
//!   ltcb-NODE.lock
//! ```
//!
//! An array's files are written before it is submitted, so none can be in the queue unrecorded.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::batch::{Batch, Matcher};
use super::journal::{Reader, Record};
use super::{node, tools};
use crate::{Error, Plan, Result, Row, Task};

const PREFIX: &str = "ltcb-";
pub const SCRIPT: &str = "task.sh";

/// Where the Slurm tasks of one results file get their work and leave their rows.
#[derive(Clone, Debug)]
pub struct WorkFolder(PathBuf);

impl WorkFolder {
    /// The folder for the results file `results`. It need not exist.
    pub fn beside(results: &Path) -> Result<Self> {
        let results = fs::canonicalize(results).or_else(|_| path::absolute(results));
        Ok(Self(results.map_err(Error::io("find the results file"))?.with_added_extension("slurm")))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The rows that it holds for any of `tasks`, apart from those that deserve another try.
    pub fn finished_rows(&self, plan: &Plan, tasks: &[Task]) -> Result<Vec<Row>> {
        let mut wanted: HashSet<_> = tasks.iter().collect();
        let mut rows = Vec::new();
        for (files, tasks) in self.batches(plan)? {
            for record in Reader::new(files.journal()).read_on(true).map_err(self.unreadable())? {
                if let Record::Finished(place, row) = record
                    && !row.retry
                    && tasks.get(place).copied().flatten().is_some_and(|task| wanted.remove(&task))
                {
                    rows.push(*row);
                }
            }
        }
        Ok(rows)
    }

    /// Whether it holds a row of a file, codec or settings that `plan` does not have.
    pub fn has_rows_outside(&self, plan: &Plan) -> Result<bool> {
        for (files, tasks) in self.batches(plan)?.into_iter().filter(|(_, t)| t.contains(&None)) {
            let records = Reader::new(files.journal()).read_on(true).map_err(self.unreadable())?;
            let is_outside = |record: &Record| matches!(record, Record::Finished(place, _) if tasks.get(*place) == Some(&None));
            if records.iter().any(is_outside) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The names of its arrays that are still in the queue. A machine without Slurm sees none.
    pub fn queued_arrays(&self, stop: &AtomicBool) -> Result<Vec<String>> {
        let mut names = self.arrays()?;
        if names.is_empty() || tools::check_installed().is_err() {
            return Ok(Vec::new());
        }
        let queue = tools::queue(&names, stop)?;
        names.retain(|name| queue.iter().any(|entry| entry.name == *name && entry.is_active()));
        Ok(names)
    }

    /// Cancels its tasks, if this machine has Slurm.
    pub fn cancel(&self) -> Result<()> {
        if tools::check_installed().is_err() {
            return Ok(());
        }
        self.arrays()?.iter().try_for_each(|name| tools::cancel(&[format!("--name={name}")]))
    }

    /// Removes all that ltcb put there, and the folder unless it holds anything else.
    pub fn remove(&self) -> Result<()> {
        for name in self.own_entries()? {
            let path = self.0.join(name);
            let removed = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
            removed.map_err(Error::io(format!("remove {}", path.display())))?;
        }
        let _ = fs::remove_dir(&self.0);
        Ok(())
    }

    /// Writes the files of a new array, and returns those of each task.
    pub(super) fn add_array(
        &self,
        batches: impl Iterator<Item = Batch>,
    ) -> Result<(PathBuf, Vec<TaskFiles>)> {
        let write = || {
            fs::create_dir_all(&self.0)?;
            let array =
                tempfile::Builder::new().prefix(PREFIX).rand_bytes(12).tempdir_in(&self.0)?;
            let script =
                format!("#!/bin/sh\nexec \"$1\" {} \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n", node::ROLE);
            fs::write(array.path().join(SCRIPT), script)?;
            let mut tasks = Vec::new();
            for (index, batch) in batches.enumerate() {
                let files = TaskFiles::new(array.path(), index);
                batch.write(&files.batch())?;
                // Made here, or NFS could go on telling us that there is no such file.
                File::create(files.journal())?;
                tasks.push(files);
            }
            Ok((array.keep(), tasks))
        };
        write().map_err(Error::io(format!("write in {}", self.0.display())))
    }

    /// Every task that was ever submitted, with what each of its jobs is in `plan`.
    pub(super) fn batches(&self, plan: &Plan) -> Result<Vec<(TaskFiles, Vec<Option<Task>>)>> {
        use io::ErrorKind::{InvalidData, NotFound, UnexpectedEof};
        let matcher = Matcher::new(plan);
        let mut found = Vec::new();
        for name in self.arrays()? {
            for files in (0..).map(|index| TaskFiles::new(&self.0.join(&name), index)) {
                match Batch::read(&files.batch()) {
                    Ok(batch) => found.push((files, matcher.tasks(&batch))),
                    Err(error) if error.kind() == NotFound => break,
                    // Torn by a crash: no task can have measured it.
                    Err(error) if [InvalidData, UnexpectedEof].contains(&error.kind()) => {}
                    Err(error) => return Err(self.unreadable()(error)),
                }
            }
        }
        Ok(found)
    }

    pub(super) fn unreadable(&self) -> impl FnOnce(io::Error) -> Error {
        Error::io(format!("read {}", self.0.display()))
    }

    fn arrays(&self) -> Result<Vec<String>> {
        let mut names = self.own_entries()?;
        names.retain(|name| self.0.join(name).join(SCRIPT).exists());
        Ok(names)
    }

    fn own_entries(&self) -> Result<Vec<String>> {
        if !self.0.is_dir() {
            return Ok(Vec::new());
        }
        let entries = fs::read_dir(&self.0).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(self.unreadable())?;
        let names = entries.into_iter().filter_map(|entry| entry.file_name().into_string().ok());
        Ok(names.filter(|name| name.starts_with(PREFIX)).collect())
    }
}

/// The files of one array task.
pub struct TaskFiles {
    array: PathBuf,
    pub index: usize,
}

impl TaskFiles {
    /// The path of a task's log, in the terms of `sbatch --output`. A relative one would not do,
    /// since Slurm puts the folder in front before it looks for `%`.
    pub fn log_pattern(array: &Path) -> PathBuf {
        let escaped = array.to_str().map(|text| PathBuf::from(text.replace('%', "%%")));
        escaped.as_deref().unwrap_or(array).join("%a.log")
    }

    pub fn new(array: &Path, index: usize) -> Self {
        Self { array: array.to_owned(), index }
    }

    pub fn array_name(&self) -> &str {
        array_name(&self.array)
    }

    pub fn batch(&self) -> PathBuf {
        self.array.join(format!("{}.batch", self.index))
    }

    pub fn journal(&self) -> PathBuf {
        self.array.join(format!("{}.rows", self.index))
    }

    pub fn node_lock(&self, node: &str) -> PathBuf {
        self.array.with_file_name(format!("{PREFIX}{node}.lock"))
    }

    /// The last thing that the task, or Slurm on its behalf, printed.
    pub fn last_words(&self) -> Option<String> {
        let Ok(log) = fs::read(self.array.join(format!("{}.log", self.index))) else {
            let array = self.array.display();
            return Some(format!("it never began, or its node cannot write to {array}"));
        };
        let log = String::from_utf8_lossy(&log);
        Some(format!("{:.400}", log.lines().map(str::trim).rfind(|line| !line.is_empty())?))
    }
}

pub fn array_name(array: &Path) -> &str {
    array.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
