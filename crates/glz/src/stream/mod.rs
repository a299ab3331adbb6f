//! The GLZ stream (sections 4 and 6): the grammar as one sequence, in which each rule is defined
//! where it is first used. `docs/glz-format.md` specifies it.
//!
//! [`structure`] codes the grammar's shape. Which symbol each reference means is coded by one of two
//! models: the paper's [`characters`], or [`classes`], which is several times quicker to decode.

mod characters;
mod chunk;
mod classes;
mod coder;
mod decode;
mod encode;
mod expand;
mod structure;

use std::io::Write;

pub use characters::Features;
use ltcb_codec::{Error, Result};

use crate::Options;
use crate::alphabet::Alphabet;
use crate::grammar::Grammar;
use crate::source::Source;

/// The coders start afresh after this many length codes, so a decoder holds one chunk at a time.
const CHUNK_CODES: usize = 1 << 15;
/// How deeply definitions may nest.
const MOST_OPEN_RULES: usize = 1024;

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

#[cold]
fn no_such_symbol() -> Error {
    Error::damaged("it refers to a symbol that does not exist")
}

#[cold]
fn wrong_length() -> Error {
    Error::damaged("it is not as long as it declares")
}

/// Lengthens a list of symbols. It reserves a quarter more at a time, since the lists are much of a
/// decoder's memory.
#[cold]
fn grow<T: Clone + Default>(list: &mut Vec<T>) -> Result<()> {
    if list.len() == list.capacity() {
        list.try_reserve_exact(64 + list.len() / 4)?;
    }
    list.resize(list.capacity().min(list.len() + 64), T::default());
    Ok(())
}
