//! The two classic grammar compressors that the GLZA paper compares itself with.
//!
//! [`sequitur`] and [`repair`] each turn the input into a [`Grammar`]. [`stream`] codes the grammars
//! of both, so their sizes differ only by how good the grammars are.

mod counts;
mod model;
mod repair;
mod rules;
mod sequitur;
mod stream;

use ltcb_codec::{Codec, Error, Family, Result, Stage, check_input, own_version};

pub use self::rules::{Event, Grammar};
use crate::header;

pub(crate) const SEQUITUR: Family =
    Family::new("sequitur", "A grammar in which no digram occurs twice", own_version, |_| {
        Ok(Stage::codec(Inference::Sequitur))
    })
    .self_describing();

pub(crate) const REPAIR: Family = Family::new(
    "repair",
    "Re-Pair: a rule for the most frequent pair, in turn",
    own_version,
    |_| Ok(Stage::codec(Inference::RePair)),
)
.self_describing();

const FORMAT_VERSION: u8 = 1;

/// A way to find a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    /// The codec `sequitur`.
    Sequitur,
    /// The codec `repair`.
    RePair,
}

impl Inference {
    /// 1 GiB. Positions then fit in 31 bits, and the coder's total count in 32.
    pub const MAX_INPUT_BYTES: u64 = 1 << 30;

    /// The method of the codec with this name.
    pub fn of_codec(name: &str) -> Option<Self> {
        let all = [(SEQUITUR.name, Self::Sequitur), (REPAIR.name, Self::RePair)];
        all.into_iter().find_map(|(codec, inference)| (codec == name).then_some(inference))
    }

    /// The grammar of `input`.
    pub fn grammar(self, input: &[u8]) -> Result<Grammar> {
        check_input(input, Self::MAX_INPUT_BYTES)?;
        match self {
            Self::Sequitur => sequitur::infer(input),
            Self::RePair => repair::infer(input),
        }
    }
}

impl Codec for Inference {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let grammar = self.grammar(input)?.without_rules_used_once()?;
        header::write(output, FORMAT_VERSION, input.len());
        stream::encode(&grammar, output)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        if length as u64 > Self::MAX_INPUT_BYTES {
            return Err(Error::damaged("it declares more than one grammar holds"));
        }
        stream::decode(input, output, length)
    }

    fn input_limit(&self) -> u64 {
        Self::MAX_INPUT_BYTES
    }
}
