//! Pins the released API, so that a program written against it keeps compiling.
//!
//! Nothing here runs: the test passes when it compiles. Each crate has a file, with a function for
//! each type or trait and one for the other items of each module. Items are named by their released
//! paths, wherever they are defined now.
//!
//! A function is pinned by coercing it to a `fn` pointer. A generic or `const` one is called from a
//! function with the released signature, and a trait is implemented with its required methods only.
//!
//! At a release, add what is new. An error in an existing line means that users' programs break
//! too, so mend the library and leave the line.

#![allow(dead_code, reason = "compiling is the whole check")]
#![allow(clippy::extra_unused_lifetimes, reason = "the lint misses their uses in a body")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out as released")]

#[macro_use]
mod macros;

mod analysis;
mod baselines;
mod classics;
mod codec;
mod corpus;
mod glz;
mod ltcb;
mod report;
mod runner;
mod words;

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The traits that a type can lose through a change to a private field.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}
