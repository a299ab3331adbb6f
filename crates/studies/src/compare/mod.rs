//! What `ltcb compare` shows.

mod codecs;
mod corpora;
mod files;
mod sides;

pub use corpora::ranking;
pub use sides::{PairedTables, Side};
