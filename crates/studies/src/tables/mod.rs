//! The tables, cells and notes that several studies share.

pub mod cells;
mod columns;
pub mod conclusion;
pub mod doubts;
pub mod labels;
pub mod notes;
pub mod rows;
pub mod summary;
pub mod sweeps;
pub mod worst;

pub use cells::{
    bold_if, bytes_in_full, counted, is_for_scripts, percent, plus_or_minus, three_digits,
};
pub use columns::{Columns, text_table};
