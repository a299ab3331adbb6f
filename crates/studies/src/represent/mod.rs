//! Finds the most typical files of each group (Arnold and Bell, sections 4.2 and 4.3).

mod figure;
mod group;
mod picking;
mod picks;
mod prediction;
mod tables;

pub use group::GroupBy;
pub use picks::{Picks, check_folder};
pub use tables::{TABLES, TableKind};
