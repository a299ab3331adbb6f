//! A grammar compressor: text nearly as small as PPM makes it, and decompressed by copying strings.
//!
//! It implements Conrad and Wilson, "Grammatical Ziv-Lempel Compression" (2016), the paper on GLZA,
//! and section numbers in these docs are that paper's. The format is our own: it neither reads nor
//! writes GLZA's files.
//!
//! [`compress`] writes a bare stream. [`compress_file`] writes a `.glz` file, which has a magic number,
//! can be joined to others, and can be read in part by a [`RangeReader`].
//!
//! ```
//! use ltcb_glz::{DecodeOptions, Options, compress, decompress};
//!
//! let text = "how much wood would a woodchuck chuck ".repeat(100);
//! let mut compressed = Vec::new();
//! compress(text.as_bytes(), &mut compressed, &Options::default())?;
//! assert!(compressed.len() < 100);
//!
//! let mut restored = Vec::new();
//! decompress(compressed.as_slice(), &mut restored, DecodeOptions::new(1 << 20, 1))?;
//! assert_eq!(restored, text.as_bytes());
//! # Ok::<(), ltcb_glz::Error>(())
//! ```

mod alphabet;
mod block;
mod codec;
#[cfg(feature = "command")]
pub mod command;
mod detect;
mod entropy;
mod file;
mod frame;
mod grammar;
mod kernel;
mod layer;
mod letters;
mod options;
mod search;
mod seekable;
mod source;
mod statistics;
mod stream;
mod transform;

pub use codec::FAMILIES;
pub use file::{RangeReader, compress_file, decompress_file};
pub use frame::{compress, decompress};
pub use ltcb_codec::{DecodeOptions, Error, Result};
pub use options::{Choice, Model, Options, Score};
pub use statistics::{DictionarySize, Rule, Statistics};
