//! The compressed input, where running out is damage and not a failure to read.

use std::io::Read;

use ltcb_codec::{Error, Result, varint};

pub struct Source<'a>(pub &'a mut dyn Read);

impl Source<'_> {
    /// Replaces `buffer` with the next `count` bytes.
    pub fn bytes(&mut self, count: u64, buffer: &mut Vec<u8>) -> Result<()> {
        buffer.clear();
        if self.0.take(count).read_to_end(buffer).map_err(Error::of_reading)? as u64 != count {
            return Err(Error::cut_off());
        }
        Ok(())
    }

    /// A varint of at most `most`, and then that many bytes.
    pub fn counted_bytes(&mut self, most: u64) -> Result<Vec<u8>> {
        let (count, mut bytes) = (self.varint()?, Vec::new());
        if count > most {
            return Err(Error::damaged("a part of it is too long"));
        }
        self.bytes(count, &mut bytes).map(|()| bytes)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut buffer = Vec::with_capacity(N);
        self.bytes(N as u64, &mut buffer)?;
        Ok(std::array::from_fn(|index| buffer[index]))
    }

    pub fn varint(&mut self) -> Result<u64> {
        let mut bytes = Vec::new();
        while bytes.last().is_none_or(|byte| byte & 0x80 != 0) && bytes.len() < 10 {
            bytes.extend(self.array::<1>()?);
        }
        varint::read(&mut bytes.as_slice())
    }

    pub fn end(&mut self) -> Result<()> {
        match self.0.take(1).read_to_end(&mut Vec::new()).map_err(Error::of_reading)? {
            0 => Ok(()),
            _ => Err(Error::damaged("other data follows it")),
        }
    }
}

#[cold]
pub fn no_such_symbol() -> Error {
    Error::damaged("it refers to a symbol that does not exist")
}

#[cold]
pub fn wrong_length() -> Error {
    Error::damaged("it is not as long as it declares")
}
