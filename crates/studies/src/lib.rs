//! Whatever runs jobs to answer a question. A study returns data, and never prints or draws.
//!
//! Each takes a [`Harness`], whose [`Caller`] hears of progress and can cancel it. No state is
//! global, so one process can run many studies, in turn or together. That process's `main` must
//! start by calling [`ltcb_runner::serve_if_child`].

pub mod audit;
pub mod check;
mod checkout;
pub mod entropy;
mod error;
pub mod grammar;
mod oversized;
pub mod recommend;
pub mod represent;
pub mod reproduce;
pub mod word_models;

pub use error::{Error, Result};
pub use ltcb_runner::{Caller, Harness, JobEvent};
pub use oversized::refuse_oversized_files;

/// The methods of Arnold and Bell's Table 5, which their studies take unless told otherwise.
pub const ARNOLD_AND_BELL_CODECS: &[&str] = &["pack", "compress", "dmc", "gzip", "bred", "ppmc"];
