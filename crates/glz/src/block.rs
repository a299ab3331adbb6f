//! One block: its header, its transform, and the GLZ stream of its grammar.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use ltcb_codec::{Error, Result, varint};

use crate::alphabet::Alphabet;
use crate::grammar::Grammar;
use crate::options::{Model, Options};
use crate::preparation::Preparation;
use crate::source::Source;
use crate::stream::{self, Features, Scheme};
use crate::transform::capital;
use crate::transform::delta::{self, Delta, LONGEST_STRIDE};

/// Each block of this size has a grammar of its own, which keeps every position within 31 bits.
pub const BLOCK_BYTES: usize = 1 << 30;
/// The capital transform may add half as much again to a block of the largest size.
const MOST_TEXT_BYTES: usize = 3 << 29;
/// On a shorter block, sending classes costs more than they save, and decoding is quick anyway.
const CLASSES_FROM_BYTES: usize = 1 << 20;
/// On a shorter block, learning the queues may cost more than they save, and coding twice is quick.
const TRY_WITHOUT_MTF_BELOW: usize = 1 << 20;
/// The steps of clustering that the finished grammar gets. More take longer, for a smaller gain
/// each.
const LAST_CLASS_STEPS: u32 = 3;

// A block's first byte. With none of these bits it is stored.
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

/// A block's grammar, and what was done to the block first.
pub struct AnalysedBlock {
    pub preparation: Preparation,
    pub grammar: Grammar,
    /// The length after the transform.
    pub text_bytes: usize,
}

impl AnalysedBlock {
    pub fn new(block: &[u8], mut preparation: Preparation, options: &Options) -> Self {
        let transformed = preparation.apply(block).filter(|text| text.len() <= MOST_TEXT_BYTES);
        preparation.capitals &= transformed.is_some();
        let text = transformed.map_or(Cow::Borrowed(block), Cow::Owned);
        let text_bytes = text.len();
        Self {
            preparation,
            grammar: Grammar::infer(
                text,
                preparation.alphabet,
                options,
                has_classes(block, options),
            ),
            text_bytes,
        }
    }
}

fn has_classes(block: &[u8], options: &Options) -> bool {
    options.model == Model::Classes
        || (options.model == Model::Auto && block.len() >= CLASSES_FROM_BYTES)
}

/// Codes the block in each scheme that may suit it, and appends the smallest, or else stores it.
pub fn compress_block(
    block: &[u8],
    preparation: Preparation,
    options: &Options,
    output: &mut Vec<u8>,
) -> Result<()> {
    let mut analysed = AnalysedBlock::new(block, preparation, options);
    let Preparation { alphabet, delta, .. } = analysed.preparation;
    let features = Features {
        alphabet,
        period: delta.period(),
        instances: options.instances,
        mtf: options.mtf,
        space: options.space && alphabet.text,
        order1: options.order1,
    };
    let mut schemes = Vec::new();
    if has_classes(block, options) {
        analysed.grammar.classify(options, LAST_CLASS_STEPS);
        schemes.push(Scheme::Classes);
    }
    schemes.push(Scheme::Characters(features));
    if features.mtf && block.len() < TRY_WITHOUT_MTF_BELOW {
        schemes.push(Scheme::Characters(Features { mtf: false, ..features }));
    }

    let mut best = None;
    for scheme in schemes {
        let mut coded = block_header(&analysed, scheme, block.len());
        match stream::encode(&analysed.grammar, (alphabet, scheme), options, &mut coded) {
            // The grammar is past a limit of this scheme.
            Err(Error::Damaged(_)) => continue,
            encoded => encoded?,
        }
        if coded.len() < best.as_ref().map_or(block.len() + 1, Vec::len) {
            best = Some(coded);
        }
        // Some binary data does better by characters, which see further back and know the column.
        if scheme == Scheme::Classes && (alphabet.text || options.model == Model::Classes) {
            break;
        }
    }
    drop(analysed);
    match best {
        Some(coded) => output.extend(coded),
        None => {
            output.push(0);
            output.extend(block);
        }
    }
    Ok(())
}

fn block_header(analysed: &AnalysedBlock, scheme: Scheme, block_bytes: usize) -> Vec<u8> {
    let Preparation { alphabet, capitals, delta, .. } = analysed.preparation;
    let features = match scheme {
        Scheme::Characters(features) => Some(features),
        Scheme::Classes => None,
    };
    let flags = [
        // `UTF8` is both of these bits.
        (BINARY, alphabet.utf8 || !alphabet.text),
        (TEXT, alphabet.text),
        (TRANSFORM, capitals || delta != Delta::NONE),
        (INSTANCES, features.is_some_and(|features| features.instances)),
        (MTF, features.is_some_and(|features| features.mtf)),
        (SPACE, features.is_some_and(|features| features.space)),
        (ORDER1, features.is_some_and(|features| features.order1)),
        (CLASSES, scheme == Scheme::Classes),
    ];
    let mut header = vec![flags.iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum()];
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
    bytes: u64,
    threads: usize,
    output: &mut impl Write,
) -> Result<()> {
    let bad_header = || Error::damaged("a block's header is not valid");
    let [flags] = source.array()?;
    if flags & KIND == 0 {
        return if flags == 0 {
            Ok(io::copy(&mut source.0.take(bytes), output).map(drop)?)
        } else {
            Err(bad_header())
        };
    }
    let has = |flag: u8| flags & flag != 0;
    let alphabet = Alphabet { text: has(TEXT), utf8: flags & KIND == UTF8 };
    if has(CLASSES) && has(INSTANCES | MTF | SPACE | ORDER1) {
        return Err(bad_header());
    }
    let coding = |delta: Delta| {
        let features = Features {
            alphabet,
            period: delta.period(),
            instances: has(INSTANCES),
            mtf: has(MTF),
            space: has(SPACE),
            order1: has(ORDER1),
        };
        (alphabet, if has(CLASSES) { Scheme::Classes } else { Scheme::Characters(features) })
    };
    if !has(TRANSFORM) {
        stream::decode(source, coding(Delta::NONE), bytes as u32, threads, output)
    } else if has(TEXT) {
        // No byte becomes more than four.
        let most = (4 * bytes).min(MOST_TEXT_BYTES as u64);
        let text_bytes = source.varint()?.checked_add(bytes).filter(|text| *text <= most);
        let text_bytes = text_bytes.ok_or_else(bad_header)? as u32;
        let mut inverse = capital::Inverse::new(output);
        stream::decode(source, coding(Delta::NONE), text_bytes, threads, &mut inverse)
    } else {
        let [layout] = source.array()?;
        let channels = source.varint()?.try_into().map_err(|_| bad_header())?;
        let delta = Delta { stride: layout >> 1, channels, deinterleaved: layout & 1 != 0 };
        if !(1..=LONGEST_STRIDE).contains(&delta.stride) {
            return Err(bad_header());
        }
        let mut inverse = delta::Inverse::new(delta, output);
        stream::decode(source, coding(delta), bytes as u32, threads, &mut inverse)?;
        Ok(inverse.finish()?)
    }
}
