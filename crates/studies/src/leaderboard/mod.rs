//! The Large Text Compression Benchmark, and where other sizes would stand in it.

pub mod board;
mod brief;
mod caveats;
mod full;

pub use brief::tables;
pub use full::{for_people, for_scripts};
