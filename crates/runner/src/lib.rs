//! From codec specs and verified files to measured rows.
//!
//! A [`Registry`] turns what the user typed into [`Spec`]s. A [`Plan`] pairs them with files, and
//! [`run_locally`] measures each pair in a child process, as [`Slurm`] does on a cluster.
//! The [`Row`]s go to a [`ResultsFile`] as they finish.
//! The children are this same executable, so its `main` must start by calling
//! [`serve_if_child`].

pub mod container;
mod error;
pub mod gate;
mod job;
mod json_error;
mod local;
mod os;
mod plan;
mod probe;
mod program;
mod results;
mod slurm;
mod spec;
mod statistics;
mod suite;

pub use error::{Error, Result};
pub use job::serve_if_child;
pub use local::{Progress, run_locally};
pub use plan::{Plan, Settings, Task, YARDSTICK};
pub use probe::{Access, Answer, Probe};
pub use program::Program;
pub use results::{
    CodecInfo, Existing, FileInfo, Machine, ProgramInfo, Results, ResultsFile, Row, Run, Status,
    TimedAs, Timing,
};
pub use slurm::{Slurm, WorkFolder};
pub use spec::{Registry, Spec};
pub use statistics::median;
pub use suite::Suite;
