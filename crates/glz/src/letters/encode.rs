//! From a block to its letters' stream.

use ltcb_codec::{range, varint};

use super::choose::{best_order, has_repeats, letters_of};
use super::model::{CHUNK_LETTERS, Exception, ExceptionModel, Letters, TokenModel};
use crate::entropy::rans::{Queue, Span};
use crate::kernel::Portable;

/// If the exceptions take over one byte in this many of the stream, a grammar may code them much better.
const BYTES_PER_EXCEPTION_BYTE: usize = 200;

/// `None` if the block does not suit this coder.
pub fn encode(block: &[u8]) -> Option<Vec<u8>> {
    let mut letters = Letters { bytes: letters_of(block)?, order: 0 };
    let (mut tokens, exceptions) = split(block, &letters.bytes);
    if has_repeats(&tokens, letters.bytes.len()) {
        return None;
    }
    let letter_count = tokens.len();
    if letters.per_token() == 2 {
        let token = |pair: &[u8]| pair[0] * letters.bytes.len() as u8 + pair.get(1).unwrap_or(&0);
        tokens = tokens.chunks(2).map(token).collect();
    }
    letters.order = best_order(&tokens, &letters)?;

    let mut output = vec![letters.order, letters.bytes.len() as u8];
    output.extend(&letters.bytes);
    varint::write(&mut output, (block.len() - letter_count) as u64);
    varint::write(&mut output, exceptions.len() as u64);
    output.extend(&exceptions);
    encode_tokens(&tokens, &letters, &mut output);
    (BYTES_PER_EXCEPTION_BYTE * exceptions.len() <= output.len()).then_some(output)
}

/// Each letter's index, and the stream of the exceptions.
fn split(block: &[u8], letters: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut index_of = [None; 256];
    (0..).zip(letters).for_each(|(index, byte)| index_of[usize::from(*byte)] = Some(index));
    let (mut indexes, mut exceptions) = (Vec::with_capacity(block.len()), Vec::new());
    let (mut coder, mut model) = (range::Encoder::new(&mut exceptions), ExceptionModel::new());
    let mut letters_before = 0;
    for &byte in block {
        match index_of[usize::from(byte)] {
            Some(index) => {
                indexes.push(index);
                letters_before += 1;
            }
            None => {
                let letters_before = std::mem::take(&mut letters_before);
                model.code(&mut coder, Exception { letters_before, byte });
            }
        }
    }
    coder.finish();
    (indexes, exceptions)
}

fn encode_tokens(tokens: &[u8], letters: &Letters, output: &mut Vec<u8>) {
    let (mut model, mut queue, mut part) = (TokenModel::new(letters), Queue::default(), Vec::new());
    let (has_tables, count) = (letters.has_tables(), letters.tokens() as u32);
    for chunk in tokens.chunks(CHUNK_LETTERS / letters.per_token()) {
        for &token in chunk {
            if has_tables {
                queue.pair([model.table(Portable).span_of(token.into()), Span::WHOLE]);
                model.pass(token.into());
            } else {
                queue.uniform(token.into(), count);
            }
        }
        queue.encode(&mut part);
        varint::write(output, part.len() as u64);
        output.append(&mut part);
    }
}
