//! Which tables and plots show each kind of result.
//!
//! A view takes data, and returns the tables, figures and pages of `ltcb_report`. It measures
//! nothing and writes no file. There is a module for each subcommand that shows something.

pub mod analyze;
pub mod audit;
mod cells;
pub mod check;
pub mod clean;
pub mod codecs;
pub mod compare;
pub mod corpora;
mod data;
mod doubts;
pub mod entropy;
pub mod leaderboard;
mod notes;
pub mod recommend;
pub mod report;
pub mod represent;
pub mod reproduce;
mod rows;
pub mod run;
mod specs;
mod summary;
mod sweeps;
pub mod tools;
mod worst;

pub use cells::{counted, is_for_scripts};
