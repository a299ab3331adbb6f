//! The order-0 models of "Lexical Analysis" in Mahoney's "About the Test Data".
//!
//! Each is a way to cut a text into symbols. Most start from the baseline words, and rewrite each
//! word by how often it and its relatives occur.

mod census;
mod method;
pub(crate) mod spaces;
pub(crate) mod stems;

pub use census::{Census, Ideal, Tally};
pub use method::Model;
pub(crate) use method::{Method, Piece};
pub use stems::StemmingRule;
