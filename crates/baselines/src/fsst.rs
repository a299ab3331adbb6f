//! The Fast Static Symbol Table, through fsst-rs, with a table trained on each input.
//!
//! The library has no file format, so ours is:
//!
//! | Field | Form |
//! |---|---|
//! | The original's length | A varint |
//! | How many symbols there are | One byte |
//! | Each symbol | Its length, from 1 to 8, as one byte, and then its bytes |
//! | The codes | One byte each. 255 is followed by a literal byte |

use std::mem::MaybeUninit;

use fsst::{Compressor, Decompressor, Symbol};
use ltcb_codec::{Codec, Error, Family, Result, Stage, catching_damage, check_limit, varint};

pub(crate) const FAMILY: Family = Family::new(
    "fsst",
    "A one-byte code for each of 255 strings of up to 8 bytes",
    || "fsst-rs 0.7.0".into(),
    |_| Ok(Stage::codec(Fsst)),
);

const MAX_SYMBOLS: usize = 255;
const MAX_SYMBOL_BYTES: usize = 8;

struct Fsst;

#[expect(unsafe_code, reason = "the library's safe calls allocate an output of their own")]
impl Codec for Fsst {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let compressor = Compressor::train(&vec![input]);
        varint::write(output, input.len() as u64);
        output.push(compressor.n_symbols() as u8);
        for (symbol, &length) in compressor.symbol_table().iter().zip(compressor.symbol_lengths()) {
            output.push(length);
            output.extend_from_slice(&symbol.to_u64().to_le_bytes()[..usize::from(length)]);
        }
        output.try_reserve_exact(input.len().saturating_mul(2))?;
        // SAFETY: there is room for an escape before every byte, and the library returns how many
        // bytes it wrote.
        unsafe {
            let written = compressor.compress_into(input, output.spare_capacity_mut());
            output.set_len(output.len() + written);
        }
        Ok(())
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = varint::read(&mut input)?;
        let (symbols, lengths) = read_table(&mut input)?;
        if length / MAX_SYMBOL_BYTES as u64 > input.len() as u64 {
            return Err(Error::cut_off());
        }
        let length = check_limit(length, limit)?;
        output.try_reserve_exact(length)?;
        let room: &mut [MaybeUninit<u8>] = &mut output.spare_capacity_mut()[..length];
        let decompressor = Decompressor::new(&symbols, &lengths);
        if catching_damage(|| decompressor.decompress_into(input, room))? != length {
            return Err(Error::cut_off());
        }
        // SAFETY: the library has written that many bytes.
        unsafe { output.set_len(length) };
        Ok(())
    }
}

fn read_table(input: &mut &[u8]) -> Result<([Symbol; MAX_SYMBOLS], [u8; MAX_SYMBOLS])> {
    // A code with no symbol must add to the output, or it could follow the end unnoticed.
    let (mut symbols, mut lengths) = ([Symbol::ZERO; MAX_SYMBOLS], [1; MAX_SYMBOLS]);
    let count = *input.split_off_first().ok_or_else(Error::cut_off)?;
    for (symbol, length) in symbols.iter_mut().zip(&mut lengths).take(count.into()) {
        *length = *input.split_off_first().ok_or_else(Error::cut_off)?;
        let mut padded = [0; MAX_SYMBOL_BYTES];
        let bytes = padded.get_mut(..usize::from(*length));
        let bytes = bytes.ok_or_else(|| Error::damaged("a symbol is over 8 bytes long"))?;
        bytes.copy_from_slice(input.split_off(..bytes.len()).ok_or_else(Error::cut_off)?);
        *symbol = Symbol::from_slice(&padded);
    }
    Ok((symbols, lengths))
}
