//! Arithmetic on measured rows and on bytes. It returns data, and never prints or draws.

pub mod compare;
#[cfg(test)]
mod example;
pub mod gate;
pub mod leaderboard;
pub mod merge;
pub mod published;
pub mod recommend;
pub mod represent;
mod speed;
pub mod speed_gate;
mod summary;
pub mod sweep;
pub mod text;
pub mod trade_off;

pub use speed::Speed;
pub use summary::{Memory, SortKey, Summary, Totals, summarize};
