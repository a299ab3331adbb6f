//! The decoder of format version 1's class model, which no encoder writes any more.
//!
//! It has the same buckets and rANS coder as [`classes`](super::classes). But its length codes and
//! attributes are in the range-coded [`structure`](super::structure), and its tables learn otherwise.

mod attributes;
mod decode;
mod probabilities;

pub use decode::decoder;
