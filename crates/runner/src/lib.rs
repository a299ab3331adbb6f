//! From codec specs and verified files to measured rows.
//!
//! A [`Registry`] turns what the user typed into [`Spec`]s. A [`Plan`] pairs them with files. An
//! [`Executor`] measures each pair, which is a job, in a child process: [`Local`] on this machine,
//! and [`Slurm`] on a cluster. The children are this same executable, so its `main` must start by
//! calling [`serve_if_child`].
//!
//! The types that are stored, such as [`Row`] and [`Results`], are re-exported from `ltcb_results`.

mod checksummed;
mod child;
pub mod container;
mod dictionary;
mod elapsed;
mod executor;
mod hashed_file;
mod input_limit;
mod job;
mod library;
mod local;
mod os;
mod outcome;
pub mod pipe;
mod plan;
mod probe;
mod program;
mod provenance;
mod rounds;
mod slurm;
mod spec;
mod standard_file;
mod suite;

pub use child::serve_if_child;
pub use dictionary::{Training, train};
pub use executor::{Executor, Progress};
pub use job::suspension::pause_jobs_on_ctrl_z;
pub use local::{Local, run_locally};
pub use ltcb_results::{
    CodecInfo, Error, Existing, FileInfo, Machine, ProgramInfo, Result, Results, ResultsFile, Row,
    Run, Settings, Statistic, Status, TimedAs, Timing, YARDSTICK, median,
};
pub use plan::{JobId, Plan};
pub use probe::{Access, Answer, Probe};
pub use program::Program;
pub use slurm::{Leftover, Slurm, SlurmLifeCycle, WorkFolder};
pub use spec::{Registry, Spec};
pub use suite::Suite;

/// Another name for [`JobId`].
pub type Task = JobId;

/// The files that `ltcb check` keeps, re-exported from `ltcb_results`.
pub mod gate {
    pub use ltcb_results::{
        Baseline, BaselineFile, BaselineProgram, BaselineSize, Commit, History, Reading,
    };
}
