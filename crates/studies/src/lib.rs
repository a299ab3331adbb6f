//! One module for each question that users ask, with all of its work: measuring, arithmetic, tables
//! and plots. A study never prints.
//!
//! One that measures takes a [`Harness`](ltcb_runner::Harness), whose caller hears of progress and
//! can cancel it. No state is global, so one process can run many studies, in turn or together.
//! That process's `main` must start by calling [`ltcb_runner::serve_if_child`].

pub mod analyze;
pub mod audit;
pub mod check;
pub mod clean;
pub mod codecs;
pub mod compare;
pub mod corpora;
mod entered;
pub mod entropy;
mod error;
#[cfg(test)]
#[path = "../../analysis/src/example.rs"]
mod example;
pub mod leaderboard;
mod names;
mod published;
pub mod recommend;
pub mod report;
pub mod represent;
pub mod reproduce;
pub mod run;
mod tables;

pub use entered::{Entered, parse_bytes};
pub use error::{Error, Result};
pub use names::NamedResults;
pub use tables::{counted, is_for_scripts};

/// The methods of Arnold and Bell's Table 5, which their studies take unless told otherwise.
pub const ARNOLD_AND_BELL_CODECS: &[&str] = &["pack", "compress", "dmc", "gzip", "bred", "ppmc"];
