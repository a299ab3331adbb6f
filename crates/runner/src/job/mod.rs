//! Codecs at work in child processes.
//!
//! A supervisor starts a [`worker`] as a [`process`], and the two talk in the terms of
//! [`protocol`]. A job begins with its [`proof`]. A timed job then takes [`turn`]s.

mod blame;
mod buffers;
pub mod libraries;
mod pass_plan;
mod pauses;
pub mod process;
mod proof;
pub mod protocol;
pub mod sandbox;
mod single_call;
pub mod slot;
mod spread;
pub mod supervisor;
pub mod suspension;
mod timed_codec;
pub mod turn;
pub mod worker;
