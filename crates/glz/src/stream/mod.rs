//! The GLZ stream (sections 4 and 6): the grammar as one range-coded sequence, in which each rule is
//! defined where it is first used. `docs/glz-format.md` specifies it.
//!
//! [`structure`] and [`references`] hold the models. Both directions share them, through [`coder::Coder`].

mod chunk;
mod coder;
mod context;
mod counted;
mod decode;
mod dictionary;
mod encode;
mod entry;
mod events;
mod expand;
mod kernel;
mod leading;
mod plan;
mod queues;
mod references;
mod structure;

pub use decode::decode;
pub use encode::encode;
pub use events::{Event, events};

use crate::alphabet::Alphabet;

/// The range coder starts afresh after this many length codes, so a decoder holds one chunk at a time.
const CHUNK_CODES: usize = 1 << 15;
/// How deeply definitions may nest.
const MOST_OPEN_RULES: usize = 1024;

/// What the stream's models use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    pub alphabet: Alphabet,
    /// In binary data, the length of a record: the model knows the place within it.
    pub period: u8,
    pub instances: bool,
    pub mtf: bool,
    pub space: bool,
    pub order1: bool,
    pub mix: bool,
}
