//! A context mixer, of the kind that Mahoney's PAQ programs made known.
//!
//! Each bit is predicted in several [contexts] at once. A long context keeps a
//! [bit history](history) in a [hash table](table), and a [counter] learns what each history
//! predicts. A [mixer] weighs these predictions and that of the
//! [longest match](matcher), and [secondary estimation](sse) corrects the result. All arithmetic is
//! on integers, so every machine writes the same bytes.
//!
//! The format is the common header, `mem` in mebibytes as a varint, and one range-coded stream.

mod contexts;
mod counter;
mod hashing;
mod history;
mod logistic;
mod matcher;
mod mixer;
mod predictor;
mod sse;
mod table;

use std::sync::Arc;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, varint};

use self::predictor::Predictor;
use crate::version::version;
use crate::{adaptive, header};

pub(crate) const FAMILY: Family =
    Family::new("cm", "Context mixing: orders 1 to 6, words and matches", version, build)
        .with_keys(&[
            Key::size(
                "mem",
                "The most memory for the hash tables",
                1 << 20,
                MAX_MEBIBYTES << 20,
                "256M",
            ),
            Key::DICTIONARY,
        ])
        .self_describing();

const FORMAT_VERSION: u8 = 1;
const MAX_MEBIBYTES: u64 = 4095;

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Cm {
        mebibytes: params.integer::<usize>("mem")? >> 20,
        primer: params.dictionary().unwrap_or_default(),
    }))
}

struct Cm {
    mebibytes: usize,
    primer: Arc<[u8]>,
}

impl Codec for Cm {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        header::write(output, FORMAT_VERSION, input.len());
        varint::write(output, self.mebibytes as u64);
        let model = Predictor::new(self.mebibytes << 20, self.primer.len() + input.len())?;
        adaptive::encode(model, &self.primer, input, output)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        let mebibytes = header::read_setting(&mut input, 1..=MAX_MEBIBYTES)?;
        let model = Predictor::new(mebibytes << 20, length.saturating_add(self.primer.len()))?;
        adaptive::decode(model, &self.primer, input, output, length)
    }
}
