//! What `ltcb represent` shows.

mod export;
mod figure;
mod tables;

pub use export::{agreement_in_words, picks, prediction};
pub use figure::figure;
pub use tables::{claim, files, groups};
