//! LZ4's two kinds of frame.

use std::io::{self, BufRead, Read};

use super::source::{Source, cut_off, damaged};

const HAS_BLOCK_CHECKSUMS: u8 = 1 << 4;
const HAS_CONTENT_SIZE: u8 = 1 << 3;
const HAS_CONTENT_CHECKSUM: u8 = 1 << 2;
/// The highest bit of a block's length says whether it is stored.
const LENGTH_MASK: u32 = u32::MAX >> 1;

/// The bytes of one frame. The `lz4` crate's decoder would read on into the next, and lose that.
pub(super) struct Lz4Frame<'a> {
    pub(super) source: Source<'a>,
    flags: u8,
    /// Of the header, or of the current block.
    bytes_left: u64,
    is_last_block: bool,
}

impl<'a> Lz4Frame<'a> {
    pub(super) fn new(mut source: Source<'a>) -> io::Result<Self> {
        let flags = *source.peek(5)?.get(4).ok_or_else(cut_off)?;
        let bytes_left = if flags & HAS_CONTENT_SIZE == 0 { 7 } else { 15 };
        Ok(Self { source, flags, bytes_left, is_last_block: false })
    }
}

impl Read for Lz4Frame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes_left == 0 && !self.is_last_block {
            let length =
                u32::from_le_bytes(*self.source.peek(4)?.first_chunk().ok_or_else(cut_off)?);
            self.is_last_block = length == 0;
            let checksum = if length == 0 { HAS_CONTENT_CHECKSUM } else { HAS_BLOCK_CHECKSUMS };
            let checksum_bytes = if self.flags & checksum == 0 { 0 } else { 4 };
            self.bytes_left = 4 + u64::from(length & LENGTH_MASK) + checksum_bytes;
        }
        let bytes = self.source.by_ref().take(self.bytes_left).read(buffer)?;
        self.bytes_left -= bytes as u64;
        Ok(bytes)
    }
}

const BLOCK_BYTES: usize = 8 << 20;
/// `LZ4_compressBound` of a block. Any larger length is the magic number of another frame.
const MAX_COMPRESSED_BYTES: usize = BLOCK_BYTES + BLOCK_BYTES / 255 + 16;

/// What `lz4 -l` writes, as for Linux kernels: blocks with their lengths, and no end mark.
/// Each call appends the next block that is not empty, unless the frame has ended.
pub(super) fn legacy_decoder() -> impl FnMut(&mut Source<'_>, &mut Vec<u8>) -> io::Result<()> {
    let (mut compressed, mut block) = (Vec::new(), vec![0; BLOCK_BYTES]);
    move |source, output| {
        while output.is_empty() && !source.peek(1)?.is_empty() {
            let length = u32::from_le_bytes(*source.peek(4)?.first_chunk().ok_or_else(cut_off)?);
            if length as usize > MAX_COMPRESSED_BYTES {
                break;
            }
            source.consume(4);
            compressed.clear();
            if source.take(length.into()).read_to_end(&mut compressed)? < length as usize {
                return Err(cut_off());
            }
            let room = Some(BLOCK_BYTES as i32);
            let bytes = lz4::block::decompress_to_buffer(&compressed, room, &mut block);
            output.extend(&block[..bytes.map_err(|_| damaged("an lz4 block is not valid"))?]);
        }
        Ok(())
    }
}
