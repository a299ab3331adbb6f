//! The names of a job array's files, which the submitter and the nodes must agree on.

use std::fs;
use std::path::{Path, PathBuf};

/// Starts the name of everything that ltcb puts in the work folder.
pub const PREFIX: &str = "ltcb-";
/// The script that each array task runs.
pub const SCRIPT: &str = "task.sh";
/// The first argument that the script gives to ltcb.
pub const ROLE: &str = "--internal-slurm-task";

/// The files of one array task.
pub struct TaskFiles {
    array: PathBuf,
    pub index: usize,
}

impl TaskFiles {
    /// The path of an array task's log, in the terms of `sbatch --output`. A relative one would not
    /// do, since Slurm puts the folder in front before it looks for `%`.
    ///
    /// None if Slurm cannot be told of it: with a backslash anywhere, it expands no pattern.
    pub fn log_pattern(array: &Path) -> Option<PathBuf> {
        let text = array.to_str().filter(|text| !text.contains('\\'))?;
        Some(Path::new(&text.replace('%', "%%")).join("%a.log"))
    }

    /// The text of [`SCRIPT`]. It opens the log itself if Slurm cannot.
    pub fn script(array: &Path) -> String {
        let index = "$SLURM_ARRAY_TASK_ID";
        let log = Self::log_pattern(array)
            .map_or(format!(" >\"$2/{index}.log\" 2>&1"), |_| String::new());
        format!("#!/bin/sh\nexec \"$1\" {ROLE} \"$2\" \"{index}\"{log}\n")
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

    /// The last thing that the array task, or Slurm on its behalf, printed.
    pub fn last_log_line(&self) -> Option<String> {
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
