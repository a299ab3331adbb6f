//! Tries the ways of coding a block, and keeps the smallest.
//!
//! An effort above level 1's or level 5's also makes what that level would. So level 5 is never
//! larger than level 1, nor level 9 than level 5.

use ltcb_codec::Result;

use crate::block::{STORED, compress_block};
use crate::detect::{choose_preparation, choose_records_preparation, column_layouts};
use crate::layer::{self, Layer};
use crate::options::{Choice, DEFAULT_LEVEL, Model, Options};
use crate::seekable;
use crate::transform::lines::{self, Wrapping};
use crate::transform::{Preparation, branches, columns};

// These numbers were set by trial.
/// A shorter block gains too little from a layer to pay for its header.
const LAYERS_FROM_BYTES: usize = 1 << 12;
/// The layers are compared on this much of a block's start, at this level. Level 1 would be twice as
/// quick, and often chooses worse.
const SAMPLE_BYTES: usize = 1 << 19;
const TRIAL_LEVEL: u32 = 2;
/// A layer's header does not shrink when the text repeats, which a sample may not show. If it takes
/// over one byte in this many, the block is also coded without the layer.
const BYTES_PER_HEADER_BYTE: usize = 40;
/// Columns make a seekable block several times slower to decode, so they must save this share.
const SEEKABLE_BYTES_PER_SAVED_BYTE: usize = 6;

#[derive(Clone, PartialEq)]
enum Transform {
    None,
    Lines,
    Branches(branches::Pages),
    Columns(columns::Layout),
}

/// What is done to a block before its grammar is inferred.
#[derive(Clone, PartialEq)]
struct Way {
    transform: Transform,
    preparation: Preparation,
}

struct Coded {
    stream: Vec<u8>,
    /// How much of it is the layer's.
    header_bytes: usize,
}

pub fn compress(block: &[u8], options: &Options, output: &mut Vec<u8>) -> Result<()> {
    if options.seekable {
        return compress_seekable(block, options, output);
    }
    if options.model == Model::Auto
        && !options.forces_transform()
        && let Some(stream) = layer::encode_letters(block)
    {
        output.extend(stream);
        return Ok(());
    }
    let preparation = choose_preparation(block, options);
    let may_be_wrapped = preparation.alphabet.text && block.len() >= LAYERS_FROM_BYTES;
    let wrapping = may_be_wrapped.then(|| Wrapping::of(block)).flatten();
    let is_wrapped = options.lines.or(wrapping == Some(Wrapping::Clear));
    let quick_way =
        Way { transform: if is_wrapped { Transform::Lines } else { Transform::None }, preparation };

    let (mut best, mut plain) = (None, Way { transform: Transform::None, preparation });
    let quickest = &options.with_effort_of(1);
    let mut quick = None;
    if let Some(pages) = (options.branches && !options.forces_transform())
        .then(|| branches::Pages::of(block))
        .flatten()
    {
        // The code may be anywhere, so the trial is of the whole block.
        let way = Way { transform: Transform::Branches(pages), preparation };
        let (with, without) =
            (way.code(block, quickest)?.stream, quick_way.code(block, quickest)?.stream);
        if with.len() < without.len() {
            (plain, quick) = (way, Some(with));
        } else {
            quick = Some(without);
        }
    }
    if !options.is_quickest() {
        let way = match plain.transform {
            Transform::None => best_way(block, &plain, wrapping.is_some(), options)?,
            _ => plain.clone(),
        };
        let usual = options.with_effort_of(DEFAULT_LEVEL);
        let is_above_usual = options.passes > usual.passes && options.rounds > usual.rounds;
        for effort in is_above_usual.then_some(&usual).into_iter().chain([options]) {
            let Coded { stream, header_bytes } = way.code(block, effort)?;
            let has_large_header = BYTES_PER_HEADER_BYTE * header_bytes > stream.len();
            keep_smaller(&mut best, stream);
            if has_large_header && way != plain && !options.forces_transform() {
                keep_smaller(&mut best, plain.code(block, effort)?.stream);
            }
        }
    }
    // Level 1 goes last, or what the allocator kept of its memory would add to the peak.
    let quick = match quick {
        Some(quick) => quick,
        None => quick_way.code(block, quickest)?.stream,
    };
    output.extend(best.filter(|best| best.len() < quick.len()).unwrap_or(quick));
    Ok(())
}

fn compress_seekable(block: &[u8], options: &Options, output: &mut Vec<u8>) -> Result<()> {
    // Capitals save 1 to 3% here, and take 5 to 20% of the time to decode.
    let caps = if options.caps == Choice::On { Choice::On } else { Choice::Off };
    let options = &Options { caps, lines: Choice::Off, delta: Choice::Off, ..options.clone() };
    let mut way =
        Way { transform: Transform::None, preparation: choose_preparation(block, options) };
    if !options.is_quickest() {
        way = best_way(block, &way, false, options)?;
    }
    output.extend(way.code(block, options)?.stream);
    Ok(())
}

fn keep_smaller(best: &mut Option<Vec<u8>>, stream: Vec<u8>) {
    if best.as_ref().is_none_or(|best| stream.len() < best.len()) {
        *best = Some(stream);
    }
}

/// Compresses a sample in each way that may suit the block.
fn best_way(block: &[u8], plain: &Way, may_be_wrapped: bool, options: &Options) -> Result<Way> {
    let trial = Options { model: Model::Classes, ..options.with_effort_of(TRIAL_LEVEL) };
    let mut ways = column_ways(block, &Options { seekable: false, ..trial.clone() });
    if options.lines.or(may_be_wrapped) {
        ways.push(Way { transform: Transform::Lines, ..plain.clone() });
    }
    if ways.is_empty() {
        return Ok(plain.clone());
    }
    if ![options.lines, options.columns].contains(&Choice::On) {
        ways.push(plain.clone());
    }

    let sample = &block[..block.len().min(SAMPLE_BYTES)];
    let size = |way: &Way| {
        let bytes = way.code(sample, &trial)?.stream.len();
        let is_slower = options.seekable && way.transform != Transform::None;
        Result::Ok(if is_slower { bytes + bytes / SEEKABLE_BYTES_PER_SAVED_BYTE } else { bytes })
    };
    let (mut best, mut least) = (plain.clone(), usize::MAX);
    for way in ways {
        let bytes = size(&way)?;
        if bytes < least {
            (best, least) = (way, bytes);
        }
    }
    // Records may hold codes in hexadecimal, which are no words.
    if best.preparation.records && best.preparation.capitals && options.caps == Choice::Auto {
        let mut other = best.clone();
        other.preparation.capitals = false;
        if size(&other)? < least {
            return Ok(other);
        }
    }
    Ok(best)
}

fn column_ways(block: &[u8], trial: &Options) -> Vec<Way> {
    let may_be_records = trial.columns.or(block.len() >= LAYERS_FROM_BYTES);
    let preparation = choose_records_preparation(block, trial)
        .filter(|_| may_be_records && columns::can_transform(block));
    let Some(preparation) = preparation else { return Vec::new() };
    let plain = Way { transform: Transform::None, preparation };
    let size = |text: &[u8]| plain.code(text, trial).map_or(text.len(), |coded| coded.stream.len());
    let way = |layout| Way { transform: Transform::Columns(layout), preparation };
    column_layouts(block, size).into_iter().map(way).collect()
}

impl Way {
    fn code(&self, block: &[u8], options: &Options) -> Result<Coded> {
        if options.seekable {
            let layout = match &self.transform {
                Transform::Columns(layout) => Some(layout),
                _ => None,
            };
            let mut stream = Vec::new();
            seekable::compress(block, self.preparation, layout, options, &mut stream);
            return Ok(Coded { stream, header_bytes: 0 });
        }
        let layer = match &self.transform {
            Transform::None => None,
            Transform::Lines => Some(Layer::lines(lines::forward(block))),
            Transform::Branches(pages) => Some(Layer::branches(block, pages)),
            Transform::Columns(layout) => Layer::columns(block, layout),
        };
        let (mut stream, text) = match layer {
            Some(Layer { header, text }) => (header, text.into()),
            None => (Vec::new(), block.into()),
        };
        let header_bytes = stream.len();
        match compress_block(text, self.preparation, options)? {
            Some(coded) if header_bytes + coded.len() <= block.len() => {
                stream.extend(coded);
                Ok(Coded { stream, header_bytes })
            }
            _ => Ok(Coded { stream: [&[STORED], block].concat(), header_bytes: 0 }),
        }
    }
}
