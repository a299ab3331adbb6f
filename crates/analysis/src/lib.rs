//! The arithmetic that several studies share. It returns data, and never prints or draws.

pub mod compare;
#[cfg(test)]
mod example;
pub mod merge;
mod speed;
mod summary;
pub mod sweep;
pub mod text;

pub use speed::Speed;
pub use summary::{Memory, SortKey, Summary, Totals, summarize};
