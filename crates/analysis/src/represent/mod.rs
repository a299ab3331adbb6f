//! Finds the most typical file of each group (Arnold and Bell, section 4.3).

mod group;
mod grouping;
mod line;
mod names;
mod ranking;

pub use group::{Candidate, Group, Unranked};
pub use grouping::{GroupBy, groups};
pub use line::Line;
pub use names::FileNames;
pub use ranking::Prediction;
