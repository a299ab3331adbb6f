use std::num::NonZero;
use std::path::PathBuf;

use super::folder::WorkFolder;

/// What every submission of a run has in common.
#[derive(Clone, Debug)]
pub struct SubmitOptions {
    pub folder: WorkFolder,
    /// The user's options for `sbatch`.
    pub sbatch: Vec<String>,
    /// About how much input each array task gets, if the user chose.
    pub task_bytes: Option<u64>,
    /// The most array tasks that may run together, if the user chose.
    pub tasks_at_once: Option<NonZero<usize>>,
    pub executable: PathBuf,
    pub executable_sha256: String,
}
