//! What ltcb stores: the description of a run, its rows, and the files that hold them.
//!
//! A [`RunDescription`] says what to measure. The command line, a suite file and a [`Baseline`]
//! each produce one. [`Results`] hold its settings, codecs and files, with a [`Row`] for each job,
//! and [`Conditions::compare`] says whether two runs' figures can be set side by side.
//! `docs/formats.md` describes the files. Nothing here measures or downloads.

mod baseline;
mod comparability;
mod description;
mod doubt;
mod error;
mod figures;
mod history;
mod json;
mod latency;
mod provenance;
mod results;
mod results_file;
mod results_json;
mod resume;
mod row;
mod settings;
mod statistic;
mod suite;
mod timing;
mod validation;

pub use baseline::{Baseline, BaselineFile, BaselineSize};
pub use comparability::{Comparability, Conditions, Mismatch, Quantity};
pub use description::{CodecChoice, NamedFile, ProgramCommands, RunDescription};
pub use doubt::Doubt;
pub use error::{Error, Result};
pub use figures::{Direction, Figures};
pub use history::{Commit, History, Reading};
pub use latency::{Latency, quantiles};
pub use provenance::{
    CodecInfo, FileInfo, Fingerprint, Machine, ProgramFile, ProgramInfo, Run, UsedFile,
};
pub use results::Results;
pub use results_file::{Existing, LockedResults, ResultsFile};
pub use row::{Row, Status, TimedAs};
pub use settings::{InvalidSetting, Settings, Split};
pub use statistic::{Statistic, median, spread};
pub use timing::{Timing, YARDSTICK, stretched};
