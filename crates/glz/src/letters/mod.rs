//! The coder for DNA, digits and base64: text of a few letters, in which strings repeat only by
//! chance, so that a grammar would be slow and find next to nothing.
//!
//! Letters are coded two at a time if there are few enough, given those before them if that helps.
//! Any other byte is an *exception*, and goes in a stream of its own.

mod choose;
mod decode;
mod encode;
mod model;

pub use decode::decode;
pub use encode::encode;
