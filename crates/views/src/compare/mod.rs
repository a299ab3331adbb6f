//! What `ltcb compare` shows.

mod codecs;
mod corpora;

pub use codecs::{PairedTable, Side};
pub use corpora::ranking;
