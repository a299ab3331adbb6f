//! Drives an adaptive model through the range coder, a byte at a time.

use ltcb_codec::Result;
use ltcb_codec::range::{Decoder, Encoder};

use crate::header::make_room;

/// Codes a byte and learns from it. `history` is every byte before it.
pub(crate) trait Model {
    fn encode(&mut self, encoder: &mut Encoder, history: &[u8], byte: u8);
    fn decode(&mut self, decoder: &mut Decoder, history: &[u8]) -> Result<u8>;
}

/// A model that takes a byte as eight binary choices, so that one routine serves both directions.
pub(crate) trait BitModel {
    /// Calls `code` for each bit from the highest, with the chance of a 1 out of 65536 (never 0).
    /// `code` returns the bit, and this returns the byte.
    fn code_byte(&mut self, history: &[u8], code: impl FnMut(u16) -> bool) -> u8;
}

impl<M: BitModel> Model for M {
    fn encode(&mut self, encoder: &mut Encoder, history: &[u8], mut byte: u8) {
        self.code_byte(history, |probability| {
            let bit = byte >= 0x80;
            byte <<= 1;
            encoder.encode_bit(bit, probability);
            bit
        });
    }

    fn decode(&mut self, decoder: &mut Decoder, history: &[u8]) -> Result<u8> {
        Ok(self.code_byte(history, |probability| decoder.decode_bit(probability)))
    }
}

/// More range-coded symbols than any model uses for one byte: eight bits, or an escape from each
/// order of PPMC.
const MOST_SYMBOLS_PER_BYTE: usize = 32;

pub(crate) fn encode(mut model: impl Model, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let mut encoder = Encoder::new(output);
    for (position, &byte) in input.iter().enumerate() {
        encoder.reserve(MOST_SYMBOLS_PER_BYTE)?;
        model.encode(&mut encoder, &input[..position], byte);
    }
    encoder.finish();
    Ok(())
}

pub(crate) fn decode(
    mut model: impl Model,
    input: &[u8],
    output: &mut Vec<u8>,
    length: usize,
) -> Result<()> {
    let mut decoder = Decoder::new(input);
    for _ in 0..length {
        let byte = model.decode(&mut decoder, output)?;
        decoder.check()?;
        make_room(output, 1, length)?;
        output.push(byte);
    }
    decoder.finish()
}
