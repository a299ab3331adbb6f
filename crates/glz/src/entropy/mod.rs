//! The entropy coders, and the adaptive probabilities that the models are built from.

pub mod coder;
pub mod rans;
pub mod table;
