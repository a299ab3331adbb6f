//! The arithmetic that several studies share. It returns data, and never prints or draws.

#[cfg(test)]
mod example;
mod line;
pub mod merge;
pub mod pairs;
pub mod ranking;
mod speed;
mod summary;
pub mod sweep;
pub mod text;

pub use line::Line;
pub use speed::Speed;
pub use summary::{Memory, SortKey, Summary, Totals, summarize};
