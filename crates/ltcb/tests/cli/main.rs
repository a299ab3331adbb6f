//! The command, run as its users run it.

#![cfg(unix)]
#![allow(clippy::unwrap_used)]

#[cfg(target_os = "linux")]
mod audit;
mod check;
mod comparability;
mod compare;
mod compress;
mod corpus;
#[cfg(target_os = "linux")]
mod counts;
mod credentials;
mod dictionaries;
mod entropy;
#[cfg(target_os = "linux")]
mod failures;
mod folders;
mod formats;
mod groups;
mod invented;
mod latex;
mod leaderboard;
#[cfg(target_os = "linux")]
mod libraries;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
#[cfg(target_os = "linux")]
mod outputs;
mod page;
#[cfg(target_os = "linux")]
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
#[cfg(target_os = "linux")]
mod signals;
#[cfg(target_os = "linux")]
mod slurm;
mod suites;
mod summary;
mod text;
mod threads;
mod timing;
mod units;
mod upgrading;
mod words;
mod wrong_files;
