//! The command, run as its users run it.

#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod compress;
mod corpus;
mod programs;
mod results;
mod resume;
mod run;
mod sandbox;
