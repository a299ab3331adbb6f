//! Finds the most typical files of each group (Arnold and Bell, sections 4.2 and 4.3).

mod export;
mod figure;
mod group;
mod picking;
mod picks;
mod prediction;
mod tables;

pub use export::check_folder;
pub use group::GroupBy;
pub use picks::Picks;
pub use tables::{TABLES, TableKind};
