//! The GLZ stream (sections 4 and 6): the grammar as one sequence, in which each rule is defined
//! where it is first used. `docs/glz-format.md` specifies it.
//!
//! [`structure`] codes the grammar's shape. Which symbol each reference means is coded by one of
//! two models: the paper's [`characters`], or [`classes`], which is several times faster to decode.

mod characters;
mod chunk;
mod classes;
mod coder;
mod decode;
mod encode;
mod errors;
mod expand;
mod grow;
mod structure;

use std::io::Write;

pub use characters::Features;
use ltcb_codec::Result;

use crate::alphabet::Alphabet;
use crate::grammar::Grammar;
use crate::options::Options;
use crate::source::Source;

/// How references are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Characters(Features),
    Classes,
}

/// Appends the chunks of `grammar`'s stream.
pub fn encode(
    grammar: &Grammar,
    (alphabet, scheme): (Alphabet, Scheme),
    options: &Options,
    output: &mut Vec<u8>,
) -> Result<()> {
    match scheme {
        Scheme::Characters(features) => {
            characters::encode(grammar, features, options.ergodic, output)
        }
        Scheme::Classes => classes::encode(grammar, alphabet, options, output),
    }
}

/// Decodes a stream that stands for `bytes` bytes.
pub fn decode(
    source: &mut Source<'_>,
    (alphabet, scheme): (Alphabet, Scheme),
    bytes: u32,
    threads: usize,
    output: &mut dyn Write,
) -> Result<()> {
    match scheme {
        Scheme::Characters(features) => {
            decode::decode(source, characters::decoder(features, bytes), bytes, threads, output)
        }
        Scheme::Classes => {
            decode::decode(source, classes::decoder(alphabet, bytes), bytes, threads, output)
        }
    }
}
