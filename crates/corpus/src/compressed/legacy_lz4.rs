//! What `lz4 -l` writes, as for Linux kernels: blocks with their lengths, and no end mark.

use std::io::{self, BufRead, Read};

use super::source::{Source, cut_off, damaged};

const BLOCK_BYTES: usize = 8 << 20;
/// `LZ4_compressBound` of a block. Any larger length is the magic number of another frame.
const MOST_COMPRESSED_BYTES: usize = BLOCK_BYTES + BLOCK_BYTES / 255 + 16;

pub(super) struct LegacyLz4 {
    compressed: Vec<u8>,
    block: Vec<u8>,
}

impl LegacyLz4 {
    pub(super) fn new(source: &mut Source<'_>) -> io::Result<Self> {
        source.take_array::<4>()?;
        Ok(Self { compressed: Vec::new(), block: vec![0; BLOCK_BYTES] })
    }

    /// Appends the next block that is not empty, unless the frame has ended.
    pub(super) fn decode(
        &mut self,
        source: &mut Source<'_>,
        output: &mut Vec<u8>,
    ) -> io::Result<()> {
        while output.is_empty() && !source.peek(1)?.is_empty() {
            let length = u32::from_le_bytes(*source.peek(4)?.first_chunk().ok_or_else(cut_off)?);
            if length as usize > MOST_COMPRESSED_BYTES {
                break;
            }
            source.consume(4);
            self.compressed.clear();
            if source.take(length.into()).read_to_end(&mut self.compressed)? < length as usize {
                return Err(cut_off());
            }
            let room = Some(BLOCK_BYTES as i32);
            let bytes = lz4::block::decompress_to_buffer(&self.compressed, room, &mut self.block);
            output.extend(&self.block[..bytes.map_err(|_| damaged("an lz4 block is not valid"))?]);
        }
        Ok(())
    }
}
