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
mod fast;
mod hashing;
mod history;
mod logistic;
mod matcher;
mod mixer;
mod predictor;
mod sse;
mod strong;
mod table;
mod tree;
mod weights;

use std::sync::Arc;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, varint};

use self::fast::Fast;
use self::predictor::Predictor;
use self::strong::Strong;
use self::tree::Tree;
use self::weights::Weights;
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
            )
            .by_level(|level| if level > DEFAULT_LEVEL as i32 { "1G" } else { "256M" }.into()),
            Key::DICTIONARY,
        ])
        .with_levels(1, 9, DEFAULT_LEVEL as i32)
        .default_level_omitted()
        .self_describing();

/// Its streams are version 1, which names no level.
const DEFAULT_LEVEL: usize = 5;
const FORMAT_VERSION: u8 = 2;
const MAX_MEBIBYTES: u64 = 4095;

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Cm {
        level: params.level()? as usize,
        mebibytes: params.integer::<usize>("mem")? >> 20,
        primer: params.dictionary().unwrap_or_default(),
    }))
}

struct Cm {
    level: usize,
    mebibytes: usize,
    primer: Arc<[u8]>,
}

/// Evaluates `$code` with `$model` as the model of a level. Each is a type of its own, so that its
/// loops have a fixed length.
macro_rules! with_model {
    ($level:expr, $memory:expr, $length:expr, $weights:expr, |$model:ident| $code:expr) => {
        if $level == DEFAULT_LEVEL {
            Predictor::new($memory, $length).and_then(|$model| $code)
        } else {
            let tree = Tree::new(&$weights);
            match $level {
                1 => Fast::<3>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code),
                2 => Fast::<4>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code),
                3 | 4 => {
                    Fast::<5>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code)
                }
                6 | 7 => {
                    Strong::<4>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code)
                }
                8 => Strong::<8>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code),
                _ => {
                    Strong::<16>::new($memory, $length).map(|m| (tree, m)).and_then(|$model| $code)
                }
            }
        }
    };
}

impl Codec for Cm {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.level == DEFAULT_LEVEL {
            header::write(output, 1, input.len());
        } else {
            header::write(output, FORMAT_VERSION, input.len());
            varint::write(output, self.level as u64);
        }
        varint::write(output, self.mebibytes as u64);
        with_model!(
            self.level,
            self.mebibytes << 20,
            self.primer.len() + input.len(),
            Weights::write(&self.primer, input, output),
            |model| { adaptive::encode(model, &self.primer, input, output) }
        )
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let (length, level) = if input.first() == Some(&1) {
            (header::read(&mut input, 1, limit)?, DEFAULT_LEVEL)
        } else {
            let length = header::read(&mut input, FORMAT_VERSION, limit)?;
            (length, header::read_setting(&mut input, 1..=9)?)
        };
        let mebibytes = header::read_setting(&mut input, 1..=MAX_MEBIBYTES)?;
        with_model!(
            level,
            mebibytes << 20,
            length.saturating_add(self.primer.len()),
            Weights::read(&mut input, length)?,
            |model| { adaptive::decode(model, &self.primer, input, output, length) }
        )
    }
}
