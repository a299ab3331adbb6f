//! Bits in bytes, from the highest down.

use ltcb_codec::{Error, Result};

pub(crate) struct BitWriter<'a> {
    output: &'a mut Vec<u8>,
    /// Its lowest `count` bits are still to be written.
    pending: u64,
    count: u32,
}

impl<'a> BitWriter<'a> {
    pub fn new(output: &'a mut Vec<u8>) -> Self {
        Self { output, pending: 0, count: 0 }
    }

    /// Writes a `value` that fits in `width` bits, at most 32.
    #[inline]
    pub fn write(&mut self, value: u32, width: u32) {
        self.pending = self.pending << width | u64::from(value);
        self.count += width;
        if self.count >= 32 {
            self.count -= 32;
            self.output.extend(((self.pending >> self.count) as u32).to_be_bytes());
        }
    }

    /// Fills the last byte with zeros.
    pub fn finish(self) {
        let word = (self.pending << (32 - self.count)) as u32;
        self.output.extend(&word.to_be_bytes()[..self.count.div_ceil(8) as usize]);
    }
}

pub(crate) struct BitReader<'a> {
    input: &'a [u8],
    /// In bits, and never past the end.
    pub position: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self { input, position: 0 }
    }

    /// The next 32 bits, with zeros past the end.
    #[inline]
    pub fn peek(&self) -> u32 {
        let rest = &self.input[(self.position / 8) as usize..];
        let padded = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
        let bytes = rest.first_chunk().copied().unwrap_or_else(padded);
        (u64::from_be_bytes(bytes) << (self.position % 8) >> 32) as u32
    }

    /// Reads from 1 to 32 bits.
    #[inline]
    pub fn read(&mut self, width: u32) -> Result<u32> {
        let (value, end) = (self.peek() >> (32 - width), self.position + u64::from(width));
        if end > 8 * self.input.len() as u64 {
            return Err(Error::cut_off());
        }
        self.position = end;
        Ok(value)
    }

    /// The bytes after the last one that was read from.
    pub fn finish(self) -> &'a [u8] {
        &self.input[self.position.div_ceil(8) as usize..]
    }
}
