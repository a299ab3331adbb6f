//! Models and transforms that treat text as words.
//!
//! - The order-0 [`Model`]s of Mahoney's "About the Test Data": their ideal sizes by a [`Census`],
//!   and the codec `words`, which compresses with each of them.
//! - The transforms `caps` and `dict`, which convert capitals and replace words before any codec.
//!
//! ```
//! use ltcb_words::{Tokenizer, Vocabulary};
//!
//! let (mut tokenizer, mut vocabulary) = (Tokenizer::default(), Vocabulary::default());
//! for piece in ["to be, or n", "ot to be"] {
//!     tokenizer.feed(piece.as_bytes(), |token| _ = vocabulary.add(token, 1));
//! }
//! tokenizer.finish(|token| _ = vocabulary.add(token, 1));
//! assert_eq!([&b"be"[..], b"not", b" "].map(|token| vocabulary.count(token)), [2, 1, 5]);
//! ```

mod caps;
mod codec;
mod dict;
mod frame;
mod model;
mod runs;
mod tokens;
mod trial;
mod vocabulary;

use ltcb_codec::Family;

pub use model::{Census, Ideal, Model, StemmingRule, Tally};
pub use tokens::{Tokenizer, tokens};
pub use vocabulary::Vocabulary;

/// The codec and the transforms of this crate.
pub static FAMILIES: &[Family] = &[codec::FAMILY, caps::FAMILY, dict::FAMILY];
