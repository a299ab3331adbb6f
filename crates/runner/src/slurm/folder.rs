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

use ltcb_files::Target;
use ltcb_results::Row;

use super::batch::{Assignment, Batch, Matcher, Submitted};
use super::journal::{Reader, Record};
use super::task_files::{PREFIX, SCRIPT, TaskFiles};
use super::tools;
use crate::error::{Error, Result};
use crate::plan::{JobId, Plan};

/// Where the array tasks of one results file get their work and leave their rows.
#[derive(Clone, Debug)]
pub struct WorkFolder(PathBuf);

impl WorkFolder {
    /// The folder for the results file `results`. It need not exist.
    pub fn beside(results: &Path) -> Result<Self> {
        let results = Target::file(results).or_else(|_| path::absolute(results));
        Ok(Self(results.map_err(Error::io("find the results file"))?.with_added_extension("slurm")))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The rows that it holds for any of `jobs`, apart from those whose failure was transient.
    pub fn finished_rows(&self, plan: &Plan, jobs: &[JobId]) -> Result<Vec<(JobId, Row)>> {
        let mut wanted: HashSet<_> = jobs.iter().collect();
        let rows = self.rows(plan)?.into_iter().filter_map(|(job, row)| Some((job?, *row)));
        Ok(rows.filter(|(job, row)| !row.retry && wanted.remove(job)).collect())
    }

    /// Whether it holds a row of a file, codec or settings that `plan` does not have.
    pub fn has_rows_outside(&self, plan: &Plan) -> Result<bool> {
        Ok(self.rows(plan)?.iter().any(|(job, _)| job.is_none()))
    }

    /// Every sound row in the journals, with its job if `plan` has that.
    fn rows(&self, plan: &Plan) -> Result<Vec<(Option<JobId>, Box<Row>)>> {
        let mut rows = Vec::new();
        for (files, assignment) in self.batches(plan)? {
            for record in Reader::new(files.journal()).read_new(true).map_err(self.unreadable())? {
                let Record::Finished(place, row) = record else { continue };
                rows.extend(assignment.jobs.get(place).and_then(|job| match job {
                    Some(job) => Some((Some(*job), assignment.checked(plan, *job, row)?)),
                    None => Some((None, row)),
                }));
            }
        }
        Ok(rows)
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

    /// Cancels its array tasks, if this machine has Slurm.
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

    /// Writes the files of a new array, and returns those of each array task.
    pub(super) fn add_array(
        &self,
        batches: impl Iterator<Item = Batch>,
    ) -> Result<(PathBuf, Vec<TaskFiles>)> {
        let write = || {
            fs::create_dir_all(&self.0)?;
            let array =
                tempfile::Builder::new().prefix(PREFIX).rand_bytes(12).tempdir_in(&self.0)?;
            fs::write(array.path().join(SCRIPT), TaskFiles::script(array.path()))?;
            let mut all_files = Vec::new();
            for (index, batch) in batches.enumerate() {
                let files = TaskFiles::new(array.path(), index);
                batch.write(&files.batch())?;
                // Made here, or NFS could go on telling us that there is no such file.
                File::create(files.journal())?;
                all_files.push(files);
            }
            Ok((array.keep(), all_files))
        };
        write().map_err(Error::io(format!("write in {}", self.0.display())))
    }

    /// Every array task that was ever submitted, with what each of its jobs is in `plan`.
    pub(super) fn batches(&self, plan: &Plan) -> Result<Vec<(TaskFiles, Assignment)>> {
        use io::ErrorKind::{InvalidData, NotFound, UnexpectedEof};
        let matcher = Matcher::new(plan);
        let mut found = Vec::new();
        for name in self.arrays()? {
            for files in (0..).map(|index| TaskFiles::new(&self.0.join(&name), index)) {
                match Submitted::read(&files.batch()) {
                    Ok(batch) => found.push((files, matcher.assignment(&batch))),
                    Err(error) if error.kind() == NotFound => break,
                    // Half written before a crash: no array task can have measured it.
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
