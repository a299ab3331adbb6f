//! The files that `ltcb check` keeps. `docs/formats.md` describes them.

mod baseline;
mod history;

pub use baseline::{Baseline, BaselineFile, BaselineProgram, BaselineSize};
pub use history::{Commit, History, Reading};
