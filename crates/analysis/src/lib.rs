//! Arithmetic on measured rows and on bytes. It returns data, and never prints or draws.

pub mod compare;
pub mod represent;
mod summary;
pub mod text;

pub use summary::{Speed, Summary, Totals, summarize};
