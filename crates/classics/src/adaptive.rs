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
const MAX_SYMBOLS_PER_BYTE: usize = 32;

/// Codes `input` with a model that has first read `primer`, which is usually empty.
pub(crate) fn encode(
    mut model: impl Model,
    primer: &[u8],
    input: &[u8],
    output: &mut Vec<u8>,
) -> Result<()> {
    if primer.is_empty() {
        return encode_from(&mut model, input, 0, output);
    }
    let mut text = prime(&mut model, primer)?;
    text.try_reserve_exact(input.len())?;
    text.extend_from_slice(input);
    encode_from(&mut model, &text, primer.len(), output)
}

pub(crate) fn decode(
    mut model: impl Model,
    primer: &[u8],
    input: &[u8],
    output: &mut Vec<u8>,
    length: usize,
) -> Result<()> {
    if primer.is_empty() {
        return decode_onto(&mut model, input, output, length);
    }
    let mut text = prime(&mut model, primer)?;
    decode_onto(&mut model, input, &mut text, length)?;
    output.try_reserve_exact(length)?;
    output.extend_from_slice(&text[primer.len()..]);
    Ok(())
}

/// Teaches the model by coding `primer` and dropping the result (Arnold and Bell, section 4.2).
/// Returns the history so far.
fn prime(model: &mut impl Model, primer: &[u8]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    encode_from(model, primer, 0, &mut text)?;
    text.clear();
    text.try_reserve_exact(primer.len())?;
    text.extend_from_slice(primer);
    Ok(text)
}

fn encode_from(
    model: &mut impl Model,
    text: &[u8],
    start: usize,
    output: &mut Vec<u8>,
) -> Result<()> {
    let mut encoder = Encoder::new(output);
    for (position, &byte) in text.iter().enumerate().skip(start) {
        encoder.reserve(MAX_SYMBOLS_PER_BYTE)?;
        model.encode(&mut encoder, &text[..position], byte);
    }
    encoder.finish();
    Ok(())
}

/// Appends `length` bytes to `text`.
fn decode_onto(
    model: &mut impl Model,
    input: &[u8],
    text: &mut Vec<u8>,
    length: usize,
) -> Result<()> {
    let (mut decoder, whole_length) = (Decoder::new(input), text.len().saturating_add(length));
    for _ in 0..length {
        let byte = model.decode(&mut decoder, text)?;
        decoder.check()?;
        make_room(text, 1, whole_length)?;
        text.push(byte);
    }
    decoder.finish()
}
