//! Runs a plan as Slurm job arrays, over a shared folder.
//!
//! The plan's jobs are cut into batches, one for each array task. An array task reads its batch
//! from the [`WorkFolder`], measures it as a local run would, and appends each row to a journal
//! there. The submitter follows the journals, and asks Slurm only which array tasks are active.

pub(crate) mod array_task;
mod batch;
mod batch_v2;
mod batching;
mod executor;
mod folder;
mod journal;
mod submitter;
pub(crate) mod task_files;
mod tools;
mod waves;

pub(crate) use self::executor::Slurm;
pub(crate) use self::folder::WorkFolder;
pub use self::submitter::SlurmOptions;
