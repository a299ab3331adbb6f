//! The GLZ stream (sections 4 and 6): the grammar as one sequence, in which each rule is defined
//! where it is first used. `docs/glz-format.md` specifies it.
//!
//! It is coded by one of two models: the paper's [`characters`], or [`classes`], which is several
//! times faster to decode.

pub mod characters;
mod chunk;
pub mod classes;
mod classes_v1;
mod decode;
mod expand;
mod structure;

use std::io::Write;

pub use characters::Features;
use ltcb_codec::Result;

use crate::alphabet::Alphabet;
use crate::source::Source;

/// How references are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Characters(Features),
    /// To rebuild the tables often gives a smaller stream, which is slower to decode.
    Classes {
        rebuilds_often: bool,
    },
}

/// Decodes a stream of format `version` that stands for `bytes` bytes.
pub fn decode(
    source: &mut Source<'_>,
    (version, alphabet, scheme): (u8, Alphabet, Scheme),
    bytes: u32,
    threads: usize,
    output: &mut dyn Write,
) -> Result<()> {
    match scheme {
        Scheme::Characters(features) => {
            decode::decode(source, characters::decoder(features, bytes), bytes, threads, output)
        }
        Scheme::Classes { .. } if version == 1 => {
            decode::decode(source, classes_v1::decoder(alphabet, bytes), bytes, threads, output)
        }
        Scheme::Classes { rebuilds_often } => {
            classes::decode(source, rebuilds_often, bytes, output)
        }
    }
}
