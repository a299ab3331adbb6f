//! The paper's model (sections 4 and 6). A reference is a leading character, predicted from the
//! characters before it, and then a choice from the dictionary or from a move-to-front queue.
//!
//! Both directions share each part of it, through [`Coder`](super::coder::Coder).

mod context;
mod decode;
mod dictionary;
mod encode;
mod entry;
mod frequency;
mod leading;
mod plan;
mod queues;
mod references;

pub use decode::decoder;
pub use encode::encode;

use crate::alphabet::Alphabet;

/// What the model uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    pub alphabet: Alphabet,
    /// In binary data, the length of a record: the model knows the place within it.
    pub period: u8,
    pub instances: bool,
    pub mtf: bool,
    pub space: bool,
    pub order1: bool,
}
