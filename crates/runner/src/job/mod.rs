//! One file by one codec, measured in a child process.
//!
//! The [`supervisor`] starts a [`worker`], and the two talk in the terms of [`protocol`].

mod measure;
pub mod protocol;
mod sampling;
pub mod sandbox;
mod single_call;
pub mod slot;
pub mod supervisor;
mod timed_codec;
pub mod worker;
