//! Adaptive order-0 arithmetic coding, in the manner of Mahoney's fpaq0.
//!
//! Each bit is predicted from the counts of zeros and ones that have followed the same leading bits
//! of a byte. The format is the common header and one range-coded stream.

use ltcb_codec::{Codec, Family, Result, Stage, own_version};

use crate::adaptive::{self, BitModel};
use crate::header;

pub(crate) const FAMILY: Family =
    Family::new("order0", "Adaptive order-0 arithmetic coding, as fpaq0", own_version, |_| {
        Ok(Stage::codec(Order0))
    })
    .self_describing();

const FORMAT_VERSION: u8 = 1;

struct Order0;

impl Codec for Order0 {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        header::write(output, FORMAT_VERSION, input.len());
        adaptive::encode(Counts::UNIFORM, &[], input, output)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        adaptive::decode(Counts::UNIFORM, &[], input, output, length)
    }
}

/// Zeros and ones, by the byte's bits so far behind a leading 1. No count is 0.
struct Counts([[u16; 2]; 256]);

impl Counts {
    const UNIFORM: Self = Self([[1; 2]; 256]);
}

impl BitModel for Counts {
    fn code_byte(&mut self, _: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        let mut partial = 1_u8;
        for _ in 0..8 {
            let counts = &mut self.0[usize::from(partial)];
            let [zeros, ones] = counts.map(u32::from);
            let bit = code(((ones << 16) / (zeros + ones)) as u16);
            counts[usize::from(bit)] += 1;
            if counts[usize::from(bit)] == u16::MAX {
                *counts = counts.map(|count| count.div_ceil(2));
            }
            partial = partial << 1 | u8::from(bit);
        }
        partial
    }
}
