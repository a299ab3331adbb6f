//! Helpers for tests: the real corpora, Debian's tools, and generated inputs. [`check_codec`] tests
//! a codec against the contract of [`ltcb_codec::Codec`], and [`check_transform`] a transform.
//!
//! A test that calls [`test_data`], [`corpus`] or [`Tool::find`] is marked with [`needs`]. It is
//! ignored unless `LTCB_TEST_DATA` is set, and then it fails if a file or a tool is missing.

#![expect(clippy::unwrap_used, reason = "in a test, a panic is a failure")]

mod contract;
mod inputs;
mod outside;
mod subject;
mod tiny_model;

pub use contract::{
    check_codec, check_framing, check_specs, check_transform, check_with_dictionary,
};
pub use inputs::{awkward_inputs, bytes, for_all, noise, prose, wrapped};
pub use ltcb_testkit_macros::needs;
pub use outside::{Tool, corpus, corpus_file, test_data};
pub use subject::{Subject, family};
pub use tiny_model::TinyModel;
