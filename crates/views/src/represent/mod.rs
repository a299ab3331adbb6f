//! What `ltcb represent` shows.

mod figure;
mod tables;

pub use figure::figure;
pub use tables::{claim, files, groups};
