//! The seekable mode: a block's dictionary and fixed tables come first, and then pieces that each
//! decode alone.
//!
//! The grammar and its classes are those of the class model. A reference is again a lead class, a
//! bucket and a choice within the bucket, but no table adapts no symbol moves, and there is no
//! ring. [`model`] is what
//! both sides share, and [`tans`] the entropy coder. [`plan`] turns a grammar into codes, which
//! [`encode`] writes. [`dictionary`] and [`piece`] read them, for [`decode`].

mod decode;
mod dictionary;
mod encode;
mod model;
mod piece;
mod plan;
mod tans;

pub use decode::{Head, decompress};
pub use encode::compress;
pub use model::{BLOCK_BYTES, KIND, PIECE_BYTES};
