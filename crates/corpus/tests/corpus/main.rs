//! The crate as its users meet it. No test reaches beyond loopback.

#![allow(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod archives;
mod builtin;
mod cache;
mod derived;
mod downloads;
mod manifests;
mod processes;
mod scan;
mod server;
mod sources;
mod support;
mod text_files;
