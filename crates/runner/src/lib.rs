//! From codec specs and verified files to measured rows.
//!
//! A [`Registry`] turns what the user typed into [`Spec`]s. [`Harness::run`] pairs them with files in
//! a [`Plan`], resumes it, and measures each pair, which is a job, in a child process on this machine
//! or on a cluster. The children are this same executable, so its `main` must start by calling
//! [`serve_if_child`].

mod child;
mod clock;
pub mod container;
mod content;
mod count;
mod dictionary;
mod elapsed;
mod error;
mod executor;
mod fingerprint;
mod harness;
mod job;
mod library;
mod local;
mod messages;
mod model;
mod os;
mod outcome;
mod plan;
mod probe;
mod program;
mod provenance;
mod resource;
mod rounds;
mod run;
mod saved_run;
mod slurm;
mod spec;
mod standard_file;

pub use child::serve_if_child;
pub use dictionary::{FOLDS, MAX_MESSAGE_BYTES, MIN_MESSAGES_TO_TRAIN_ON, Training};
pub use error::{Error, NamedKind, Result};
pub use executor::Progress;
pub use harness::{Caller, Harness, JobEvent};
pub use job::suspension::pause_jobs_on_ctrl_z;
pub use job::turn::LONG_PASS;
pub use messages::{Cutting, Messages};
pub use model::ModelStore;
pub use plan::{JobId, Plan};
pub use probe::{Access, Answer, Probe};
pub use program::{KnownTool, ToolLevels};
pub use run::{EndedRun, RunOptions};
pub use slurm::SlurmOptions;
pub use spec::{Registry, Spec};
