//! Word replacement, with a dictionary that is built from the input and embedded in the output.
//!
//! The output is the dictionary, the text, and a trailer. Each word of the dictionary is a byte
//! that says how much it shares with the word before, and then the rest. In the text, bytes over
//! 127 are codewords. [`ESCAPE`](format::ESCAPE) before such a byte switches between codewords and
//! literal bytes, until the next byte under 128. So a run of UTF-8 that is not in the dictionary
//! costs one more byte.

mod codewords;
mod context;
mod format;
mod order;
mod parsed;
mod replace;
mod restore;
mod settings;
mod threshold;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, Transform};

use self::codewords::Codewords;
use self::format::FORMAT_VERSION;
use self::order::Order;
use self::parsed::Parsed;
use self::settings::Dict;
use crate::frame::{self, UNCHANGED};
use crate::version::version;

pub(crate) const FAMILY: Family =
    Family::new("dict", "Replaces words by codewords, and stores the list", version, build)
        .with_keys(&[
            Key::integer_or_auto("min", "How often a word must occur", 1, u32::MAX as u64),
            Key::choice("order", "How the words are listed", Order::NAMES, "context"),
            Key::choice("codewords", "Groups of 80/32/16 or 64/32/16/16", &["80", "64"], "80"),
            Key::switch("prefixes", "Replace the start of a word that is not listed", true),
        ])
        .self_describing();

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::transform(Dict {
        min: params.integer_or_auto("min")?,
        order: Order::named(params.choice("order")?),
        codewords: if params.choice("codewords")? == "64" {
            Codewords::FOUR_GROUPS
        } else {
            Codewords::THREE_GROUPS
        },
        prefixes: params.switch("prefixes")?,
    }))
}

impl Transform for Dict {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        let min = match self.min {
            None => threshold::choose(self, input, next)?,
            fixed => fixed,
        };
        match min {
            Some(min) => Parsed::new(input)?.write(self, min, output),
            None => frame::write_unchanged(input, output, FORMAT_VERSION),
        }
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        match frame::read_trailer(input, FORMAT_VERSION)? {
            (UNCHANGED, body) => frame::append(output, body, limit),
            (scheme, body) => {
                let codewords = Codewords::of_scheme(scheme).ok_or_else(frame::unknown_scheme)?;
                restore::restore(body, codewords, output, limit)
            }
        }
    }

    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes.saturating_add(1)
    }
}
