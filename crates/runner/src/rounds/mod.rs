//! Timing in rounds, so that a slow moment of the machine cannot decide one row.
//!
//! Proved jobs gather in a [`Group`], as one workload for each codec and large file, and one for
//! each codec and set of small files. In each round every workload that is behind its schedule
//! takes a turn, while the others' workers are stopped. `docs/method.md` gives the reasons.

mod group;
mod layout;
#[cfg(test)]
mod replay;
mod series;
mod workload;

pub use group::Group;
pub use layout::{Layout, WorkloadId};
pub use series::ROUNDS;
pub use workload::Timed;
