//! What the tests of every codec crate share: corpora, Debian's tools, awkward inputs, and
//! [`check_codec`], which holds a codec to the contract of [`ltcb_codec::Codec`], as
//! [`check_transform`] does a transform.
//!
//! Whatever is missing from the machine skips a test and says so, unless `LTCB_TEST_DATA` is set:
//! then it fails the test.

#![expect(
    clippy::unwrap_used,
    reason = "this crate runs only in tests, where a panic is a failure"
)]

mod chain;
mod contract;
mod data;
mod inputs;
mod subject;
mod tool;

pub use contract::{check_codec, check_framing, check_transform};
pub use data::{corpus, test_data};
pub use inputs::{awkward_inputs, bytes, for_all, noise, prose};
pub use subject::Subject;
pub use tool::Tool;
