//! Finds the most typical files of each group (Arnold and Bell, sections 4.2 and 4.3).

mod agreement;
mod claim;
#[cfg(test)]
mod example;
pub mod export;
pub mod figure;
mod group;
mod grouping;
mod leverage;
mod line;
mod names;
pub mod pick_tables;
mod picking;
mod ranking;
pub mod tables;

pub use agreement::Agreement;
pub use claim::Prediction;
pub use group::{Candidate, Group, Unranked};
pub use grouping::{GroupBy, groups};
pub use line::Line;
pub use names::FileNames;
