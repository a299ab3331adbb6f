//! Arithmetic on measured rows and on bytes. It returns data, and never prints or draws.

pub mod compare;
pub mod gate;
pub mod merge;
pub mod published;
pub mod represent;
mod summary;
pub mod text;
pub mod trade_off;

pub use summary::{Speed, Summary, Totals, summarize};
