//! The crate as its users meet it. No test reaches beyond loopback.

#![allow(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod archives;
mod builtin;
mod cache;
mod derived;
#[cfg(feature = "download")]
mod downloads;
mod manifests;
#[cfg(not(feature = "download"))]
mod no_download;
mod processes;
mod scan;
#[cfg(feature = "download")]
mod server;
mod sources;
mod support;
