//! Reversible transforms that go before the grammar.

pub mod capital;
pub mod delta;
