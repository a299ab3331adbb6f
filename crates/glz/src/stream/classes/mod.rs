//! The class model, in which the encoder does the modelling and the decoder only looks up tables.
//!
//! The paper groups symbols by leading character, and predicts that from the trailing character of
//! the symbol before. Here the encoder finds the groups by clustering. Each symbol has a *lead
//! class*, which is predicted, and a *context class*, which predicts the next symbol's lead class.
//! A rule inherits the lead class of its first symbol and the context class of its last, unless its
//! definition gives it its own. So the classes start as characters and end up more like parts of
//! speech.
//!
//! A reference is coded in three steps: its lead class given the current context class, a *bucket*
//! given the lead class, and one of the bucket's symbols, which are all equally likely. A
//! definition begins in the same way, with a bucket that is kept for that.

mod bucket_tables;
pub(super) mod buckets;
mod decode;
mod definition;
mod encode;
mod model;
mod plan;
mod tables;
mod text;

pub use decode::decode;
pub use encode::encode;
