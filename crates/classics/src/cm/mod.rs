//! A context mixer, of the kind that Mahoney's PAQ programs made known.
//!
//! Each bit is predicted in several [contexts] at once. A long context keeps a
//! [bit history](history) in a [hash table](table), and a [counter](logistic::Counter) learns what each history
//! predicts. A [mixer] weighs these predictions and that of the
//! [longest match](matcher), and [secondary estimation](sse) corrects the result. That is the
//! default level; the others are [fast] and [strong]. Every machine writes the same bytes.
//!
//! The format is the common header, the level, `mem` in mebibytes, the [weights] of the bytes, and
//! one range-coded stream. The default level writes version 1, which has no level and no weights.

mod contexts;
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

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, own_version, varint};

use self::fast::Fast;
use self::predictor::Predictor;
use self::strong::Strong;
use self::tree::Tree;
use self::weights::Weights;
use crate::adaptive::Model;
use crate::{adaptive, header};

pub(crate) const FAMILY: Family =
    Family::new("cm", "Context mixing: orders, words and matches", own_version, build)
        .with_keys(&[MEMORY, Key::DICTIONARY])
        .with_levels(1, MAX_LEVEL as i32, DEFAULT_LEVEL as i32)
        .default_level_omitted()
        .self_describing();

const MEMORY: Key =
    Key::size("mem", "The most memory for the hash tables", 1 << 20, MAX_MEBIBYTES << 20, "256M")
        .by_level(|level| if level > DEFAULT_LEVEL as i32 { "1G" } else { "256M" }.into());

const DEFAULT_LEVEL: usize = 5;
const MAX_LEVEL: u64 = 9;
const DEFAULT_LEVEL_VERSION: u8 = 1;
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

/// Compression or decompression, for any model. Each level's model is a type of its own, so that
/// its loops have a fixed length.
struct Pass<'a> {
    primer: &'a [u8],
    input: &'a [u8],
    output: &'a mut Vec<u8>,
    /// The original's length if this is decompression.
    restores: Option<usize>,
}

impl Pass<'_> {
    /// `weights` is none at the default level.
    fn run(self, level: usize, mebibytes: usize, weights: Option<Weights>) -> Result<()> {
        let length = self.restores.unwrap_or(self.input.len()).saturating_add(self.primer.len());
        let memory = mebibytes << 20;
        let Some(tree) = weights.as_ref().map(Tree::new) else {
            return self.with(Predictor::new(memory, length)?);
        };
        match level {
            1 => self.with((tree, Fast::<3, 1>::new(memory, length)?)),
            2 => self.with((tree, Fast::<4, 1>::new(memory, length)?)),
            3 => self.with((tree, Fast::<5, 2>::new(memory, length)?)),
            4 => self.with((tree, Fast::<7, 2>::new(memory, length)?)),
            6 => self.with((tree, Strong::<1>::new(memory, length)?)),
            7 => self.with((tree, Strong::<4>::new(memory, length)?)),
            8 => self.with((tree, Strong::<8>::new(memory, length)?)),
            _ => self.with((tree, Strong::<16>::new(memory, length)?)),
        }
    }

    fn with(self, model: impl Model) -> Result<()> {
        match self.restores {
            None => adaptive::encode(model, self.primer, self.input, self.output),
            Some(length) => adaptive::decode(model, self.primer, self.input, self.output, length),
        }
    }
}

impl Codec for Cm {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let Self { level, mebibytes, ref primer } = *self;
        if level == DEFAULT_LEVEL {
            header::write(output, DEFAULT_LEVEL_VERSION, input.len());
        } else {
            header::write(output, FORMAT_VERSION, input.len());
            varint::write(output, level as u64);
        }
        varint::write(output, mebibytes as u64);
        let weights = (level != DEFAULT_LEVEL).then(|| Weights::write(primer, input, output));
        Pass { primer, input, output, restores: None }.run(level, mebibytes, weights)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let (length, level) = if input.first() == Some(&DEFAULT_LEVEL_VERSION) {
            (header::read(&mut input, DEFAULT_LEVEL_VERSION, limit)?, DEFAULT_LEVEL)
        } else {
            let length = header::read(&mut input, FORMAT_VERSION, limit)?;
            (length, header::read_setting(&mut input, 1..=MAX_LEVEL)?)
        };
        let mebibytes = header::read_setting(&mut input, 1..=MAX_MEBIBYTES)?;
        let weights = (level != DEFAULT_LEVEL).then(|| Weights::read(&mut input, length));
        let pass = Pass { primer: &self.primer, input, output, restores: Some(length) };
        pass.run(level, mebibytes, weights.transpose()?)
    }
}
