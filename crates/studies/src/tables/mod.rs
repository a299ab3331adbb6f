//! The tables, cells and notes that several studies share.

pub mod cells;
pub mod columns;
pub mod doubts;
pub mod labels;
pub mod notes;
pub mod rows;
pub mod summary;
pub mod sweeps;
pub mod worst;
