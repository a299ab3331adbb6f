//! Codecs at work in child processes.
//!
//! A supervisor starts a [`worker`] as a [`process`], and the two talk in the terms of
//! [`protocol`]. A job begins with its [`proof`]. A timed job then takes [`turn`]s.

mod buffers;
mod failure_cause;
mod pauses;
pub mod process;
mod proof;
pub mod protocol;
mod spread;
pub mod supervisor;
pub mod suspension;
mod timed_codec;
pub mod turn;
pub mod worker;
