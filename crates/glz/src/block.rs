//! One block: its header, its transform, and the GLZ stream of its grammar.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use ltcb_codec::{Error, Result, varint};

use crate::alphabet::Alphabet;
use crate::grammar::Grammar;
use crate::options::{Model, Options};
use crate::source::Source;
use crate::stream::{self, Features, Scheme, characters, classes};
use crate::transform::delta::{self, Delta, MAX_STRIDE};
use crate::transform::{Preparation, capital};

/// Each block of this size has a grammar of its own, which keeps every position within 31 bits.
pub const BLOCK_BYTES: usize = 1 << 30;
/// The capital transform may add half as much again to a block of the largest size.
pub const MAX_TEXT_BYTES: usize = 3 << 29;
// These numbers were set by trial.
/// On a shorter block, sending classes costs more than they save, and decoding is quick anyway.
const CLASSES_FROM_BYTES: usize = 1 << 16;
/// From this length the character model is seldom the smaller for text, and learning its queues
/// always pays. Below it, coding several times is quick.
const LONG_BLOCK_BYTES: usize = 1 << 20;
/// With this many rounds, size matters so much that the character model is tried on any block.
const THOROUGH_ROUNDS: u32 = 6;
/// The character model decodes at a third of the speed, so it must save one byte in this many.
const BYTES_PER_SAVED_BYTE: usize = 200;

// A block's first byte.
pub const STORED: u8 = 0;
const BINARY: u8 = 1;
const TEXT: u8 = 2;
const UTF8: u8 = 3;
const KIND: u8 = 3;
/// In text the capital transform, and in binary data a record other than [`Delta::NONE`].
const TRANSFORM: u8 = 1 << 2;
const INSTANCES: u8 = 1 << 3;
const MTF: u8 = 1 << 4;
const SPACE: u8 = 1 << 5;
const ORDER1: u8 = 1 << 6;
/// The class model, which has none of the four features above.
const CLASSES: u8 = 1 << 7;
/// With classes, from version 2 on.
const REBUILDS_OFTEN: u8 = 1 << 3;

/// A block's grammar, and what was done to the block first.
pub struct AnalysedBlock {
    pub preparation: Preparation,
    pub grammar: Grammar,
    /// The length after the transform.
    pub text_bytes: usize,
}

impl AnalysedBlock {
    pub fn new(block: Cow<'_, [u8]>, mut preparation: Preparation, options: &Options) -> Self {
        let by_classes = has_classes(block.len(), options);
        let transformed = preparation.apply(&block).filter(|text| text.len() <= MAX_TEXT_BYTES);
        preparation.capitals &= transformed.is_some();
        let text = transformed.map_or(block, Cow::Owned);
        let text_bytes = text.len();
        let grammar = Grammar::infer(text, preparation.alphabet, options, by_classes);
        Self { preparation, grammar, text_bytes }
    }
}

fn has_classes(block_bytes: usize, options: &Options) -> bool {
    options.model == Model::Classes
        || (options.model == Model::Auto && block_bytes >= CLASSES_FROM_BYTES)
}

/// Codes the block in each scheme that may suit it, and gives the best. That may be longer than the
/// block. `None` if the grammar is past the limits of all.
pub fn compress_block(
    block: Cow<'_, [u8]>,
    preparation: Preparation,
    options: &Options,
) -> Result<Option<Vec<u8>>> {
    let block_bytes = block.len();
    let mut analysed = AnalysedBlock::new(block, preparation, options);
    let Preparation { alphabet, delta, records, .. } = analysed.preparation;
    let mut best = None;
    if has_classes(block_bytes, options) {
        let is_thorough = options.rounds >= THOROUGH_ROUNDS;
        analysed.grammar.classify(options, options.class_steps());
        // On a short block the gain is larger, and xz is slower there too.
        let rebuilds_often =
            is_thorough || (block_bytes < LONG_BLOCK_BYTES && !options.is_quickest());
        best = encode(&analysed, Scheme::Classes { rebuilds_often }, block_bytes, options)?;
        // Characters see further back and know the column, which helps most outside long prose.
        let is_long_prose = alphabet.text && !records && block_bytes >= LONG_BLOCK_BYTES;
        let is_final = options.model == Model::Classes
            || options.is_quickest()
            || (is_long_prose && !is_thorough);
        if is_final && best.is_some() {
            return Ok(best);
        }
    }

    let mut least =
        best.as_ref().map_or(usize::MAX, |coded| coded.len() - coded.len() / BYTES_PER_SAVED_BYTE);
    let tries_without_mtf = options.mtf && block_bytes < LONG_BLOCK_BYTES;
    for mtf in [options.mtf].into_iter().chain(tries_without_mtf.then_some(false)) {
        let features = Features {
            alphabet,
            period: delta.period(),
            instances: options.instances,
            mtf,
            space: options.space && alphabet.text,
            order1: options.order1,
        };
        let coded = encode(&analysed, Scheme::Characters(features), block_bytes, options)?;
        if let Some(coded) = coded.filter(|coded| coded.len() < least) {
            (least, best) = (coded.len(), Some(coded));
        }
    }
    Ok(best)
}

/// `None` if the grammar is past a limit of the scheme.
fn encode(
    analysed: &AnalysedBlock,
    scheme: Scheme,
    block_bytes: usize,
    options: &Options,
) -> Result<Option<Vec<u8>>> {
    let mut coded = block_header(analysed, scheme, block_bytes);
    let grammar = &analysed.grammar;
    let encoded = match scheme {
        Scheme::Characters(features) => {
            characters::encode(grammar, features, options.ergodic, &mut coded)
        }
        Scheme::Classes { rebuilds_often } => {
            classes::encode(grammar, rebuilds_often, options, &mut coded)
        }
    };
    match encoded {
        Err(Error::Damaged(_)) => Ok(None),
        encoded => encoded.map(|()| Some(coded)),
    }
}

fn block_header(analysed: &AnalysedBlock, scheme: Scheme, block_bytes: usize) -> Vec<u8> {
    let Preparation { alphabet, capitals, delta, .. } = analysed.preparation;
    let flag = |flag: u8, is_set: bool| flag * u8::from(is_set);
    let model = match scheme {
        Scheme::Characters(Features { instances, mtf, space, order1, .. }) => {
            flag(INSTANCES, instances) | flag(MTF, mtf) | flag(SPACE, space) | flag(ORDER1, order1)
        }
        Scheme::Classes { rebuilds_often } => CLASSES | flag(REBUILDS_OFTEN, rebuilds_often),
    };
    // `UTF8` is both of these bits.
    let kind = flag(BINARY, alphabet.utf8 || !alphabet.text) | flag(TEXT, alphabet.text);
    let mut header = vec![kind | model | flag(TRANSFORM, capitals || delta != Delta::NONE)];
    if capitals {
        varint::write(&mut header, (analysed.text_bytes - block_bytes) as u64);
    } else if delta != Delta::NONE {
        header.push(delta.stride << 1 | u8::from(delta.deinterleaved));
        varint::write(&mut header, delta.channels.into());
    }
    header
}

pub fn decompress_block(
    source: &mut Source<'_>,
    (version, flags): (u8, u8),
    bytes: u64,
    threads: usize,
    output: &mut impl Write,
) -> Result<()> {
    let bad_header = || Error::damaged("a block's header is not valid");
    if flags & KIND == 0 {
        return if flags == STORED {
            Ok(io::copy(&mut source.0.take(bytes), output).map(drop)?)
        } else {
            Err(bad_header())
        };
    }
    let has = |flag: u8| flags & flag != 0;
    let alphabet = Alphabet { text: has(TEXT), utf8: flags & KIND == UTF8 };
    if has(CLASSES) && (has(MTF | SPACE | ORDER1) || (version == 1 && has(REBUILDS_OFTEN))) {
        return Err(bad_header());
    }
    let classes = Scheme::Classes { rebuilds_often: has(REBUILDS_OFTEN) };
    let coding = |delta: Delta| {
        let features = Features {
            alphabet,
            period: delta.period(),
            instances: has(INSTANCES),
            mtf: has(MTF),
            space: has(SPACE),
            order1: has(ORDER1),
        };
        (version, alphabet, if has(CLASSES) { classes } else { Scheme::Characters(features) })
    };
    if !has(TRANSFORM) {
        stream::decode(source, coding(Delta::NONE), bytes as u32, threads, output)
    } else if has(TEXT) {
        // No byte becomes more than four.
        let most = (4 * bytes).min(MAX_TEXT_BYTES as u64);
        let text_bytes = source.varint()?.checked_add(bytes).filter(|text| *text <= most);
        let text_bytes = text_bytes.ok_or_else(bad_header)? as u32;
        let mut inverse = capital::Inverse::new(output);
        stream::decode(source, coding(Delta::NONE), text_bytes, threads, &mut inverse)
    } else {
        let [layout] = source.array()?;
        let channels = source.varint()?.try_into().map_err(|_| bad_header())?;
        let delta = Delta { stride: layout >> 1, channels, deinterleaved: layout & 1 != 0 };
        if !(1..=MAX_STRIDE).contains(&delta.stride) {
            return Err(bad_header());
        }
        let mut inverse = delta::Inverse::new(delta, output);
        stream::decode(source, coding(delta), bytes as u32, threads, &mut inverse)?;
        Ok(inverse.finish()?)
    }
}
