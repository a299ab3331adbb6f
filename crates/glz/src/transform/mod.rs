//! Reversible transforms that go before the grammar.

pub mod capital;
pub mod columns;
pub mod delta;
pub mod lines;
