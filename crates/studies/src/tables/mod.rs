//! The tables, cells and notes that several studies share.

pub(crate) mod cells;
pub(crate) mod data;
pub(crate) mod doubts;
pub(crate) mod notes;
pub(crate) mod rows;
pub(crate) mod specs;
pub(crate) mod summary;
pub(crate) mod sweeps;
pub(crate) mod worst;

pub use cells::{counted, is_for_scripts};
