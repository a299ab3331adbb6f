//! The command, run as its users run it.

#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used)]

mod audit;
mod check;
mod comparability;
mod compare;
mod compress;
mod corpus;
mod counts;
mod credentials;
mod deploy;
mod dictionaries;
mod entropy;
mod failures;
mod folders;
mod formats;
mod glz;
mod groups;
mod invented;
mod latex;
mod leaderboard;
mod libraries;
mod limits;
#[cfg(feature = "lm")]
mod lm;
mod manual;
mod messages;
mod outputs;
mod page;
mod paper;
mod pauses;
mod programs;
mod recommend;
mod report;
mod report_choices;
mod represent;
mod reproduce;
mod results;
mod resume;
mod run;
mod sandbox;
mod signals;
mod slurm;
mod suites;
mod summary;
mod text;
mod threads;
mod timing;
mod units;
mod unpack;
mod upgrading;
mod words;
mod wrong_files;
