//! Writes a block: its head, and then its pieces.

use ltcb_codec::varint;
use rayon::prelude::*;

use super::model::*;
use super::plan::Plan;
use super::tans::{Roots, Tables, Writer};
use crate::grammar::Grammar;
use crate::options::Options;
use crate::transform::{Preparation, capital, columns};

/// Added to `ProductionCost`, since a rule costs more bits and more time here. Set by trial.
const EXTRA_COST: f32 = 12.0;

/// A block's head, and its pieces without their checksums.
struct Parts {
    head: Vec<u8>,
    pieces: Vec<Vec<u8>>,
}

pub fn compress(
    block: &[u8],
    preparation: Preparation,
    layout: Option<&columns::Layout>,
    options: &Options,
    output: &mut Vec<u8>,
) {
    let Parts { mut head, mut pieces } = code(block, preparation, layout, options);
    if head.len() + pieces.iter().map(Vec::len).sum::<usize>() > block.len() {
        (head, pieces) = (vec![0], block.chunks(PIECE_BYTES).map(Vec::from).collect());
    }
    output.push(KIND);
    append_counted(output, &head);
    output.extend(checksum(block.len(), &head));
    for (index, (original, piece)) in block.chunks(PIECE_BYTES).zip(pieces).enumerate() {
        output.extend(checksum(index, original));
        output.extend(piece);
    }
}

fn append_counted(output: &mut Vec<u8>, bytes: &[u8]) {
    varint::write(output, bytes.len() as u64);
    output.extend(bytes);
}

/// It drops the transforms if they make the text too long.
fn code(
    block: &[u8],
    preparation: Preparation,
    layout: Option<&columns::Layout>,
    options: &Options,
) -> Parts {
    let (mut text, mut text_bytes) =
        (Vec::with_capacity(block.len() + block.len() / 4), Vec::new());
    for piece in block.chunks(PIECE_BYTES) {
        let columns = layout.map(|layout| columns::forward(piece, layout));
        let transformed = columns.as_deref().unwrap_or(piece);
        let capitals = preparation.capitals.then(|| capital::forward(transformed));
        let transformed = capitals.as_deref().unwrap_or(transformed);
        text.extend(transformed);
        text_bytes.push(transformed.len());
        if transformed.len() > MAX_GROWTH * piece.len() || text.len() >> OFFSET_BITS > 0 {
            drop(text);
            return code(block, Preparation { capitals: false, ..preparation }, None, options);
        }
    }
    let options = &Options { cost: options.cost + EXTRA_COST, ..options.clone() };
    let mut grammar = Grammar::infer(text.into(), preparation.alphabet, options, true);
    grammar.classify(options, options.class_steps());
    let plan = Plan::new(&grammar, &text_bytes);
    drop(grammar);
    let mut roots = Roots::of(&plan.histograms);
    let writer = Writer::new(&Tables::new(&roots));
    let pieces = plan.pieces.par_iter().zip(text_bytes).map(|(piece, text_bytes)| {
        let mut bytes = Vec::new();
        for number in [text_bytes, piece.skipped, piece.symbols.len()] {
            varint::write(&mut bytes, number as u64);
        }
        [bytes, writer.write(&piece.codes)].concat()
    });
    let pieces: Vec<Vec<u8>> = pieces.collect();

    let flags = CODED | (CAPITALS * u8::from(preparation.capitals)) | layout.map_or(0, |_| COLUMNS);
    let mut head = vec![flags, plan.contexts as u8];
    layout.inspect(|layout| layout.write(&mut head));
    for (piece, bytes) in plan.pieces.iter().zip(&pieces) {
        varint::write(&mut head, bytes.len() as u64);
        varint::write(&mut head, piece.definitions.into());
    }
    for part in [roots.write(), writer.write(&plan.attributes), writer.write(&plan.references)] {
        append_counted(&mut head, &part);
    }
    Parts { head, pieces }
}
