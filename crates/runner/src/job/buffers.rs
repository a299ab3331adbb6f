//! One file in memory, with what it compresses to and what that decompresses to.

use std::hint::black_box;
use std::io::{self, Write};
use std::time::Duration;

use ltcb_codec::{Codec, varint};
use ltcb_results::{Direction, Status};

use crate::elapsed::wall_time;
use crate::outcome::Failure;

/// A codec may reserve far more room than a block needs, and each such vector would hold a page.
/// So smaller blocks than this are compressed into a few staging vectors, and packed into one while
/// the clock is stopped.
const MIN_UNSTAGED_BLOCK: usize = 64 << 10;
/// The clock is read once for this many staged blocks, or for [`STAGED_BYTES`] if that is less.
const STAGED_BLOCKS: usize = 64;
const STAGED_BYTES: usize = 256 << 10;

pub struct Buffers {
    original: Vec<u8>,
    /// The whole file, unless a block size is set. It is never zero.
    block_bytes: usize,
    /// One vector for each block, or one for all if they are staged.
    compressed: Vec<Vec<u8>>,
    /// What each of those vectors gets before the codec runs: as much as its blocks' originals.
    room_bytes: usize,
    /// Where each staged block ends. Like `staging`, it is empty unless they are staged.
    ends: Vec<usize>,
    staging: Vec<Vec<u8>>,
    /// One for each block. An empty file is one empty block.
    restored: Vec<Vec<u8>>,
    /// What the codec needs behind each decompressed block.
    pub guard_bytes: usize,
}

/// One call of a codec, which any thread may make.
pub struct BlockCall<'a> {
    pub input: &'a [u8],
    pub output: &'a mut Vec<u8>,
    pub original_bytes: usize,
}

impl BlockCall<'_> {
    pub fn make(&mut self, direction: Direction, codec: &dyn Codec) -> ltcb_codec::Result<()> {
        self.output.clear();
        let input = black_box(self.input);
        match direction {
            Direction::Compress => codec.compress(input, self.output),
            Direction::Decompress => {
                codec.decompress(input, self.output, self.original_bytes as u64)
            }
        }
    }
}

impl Buffers {
    pub fn new(original: Vec<u8>, block_size: Option<u64>) -> Self {
        Self::staged_under(MIN_UNSTAGED_BLOCK, original, block_size)
    }

    /// Buffers in which every block has vectors of its own.
    pub fn unstaged(original: Vec<u8>, block_size: Option<u64>) -> Self {
        Self::staged_under(0, original, block_size)
    }

    fn staged_under(smallest_unstaged: usize, original: Vec<u8>, block_size: Option<u64>) -> Self {
        let block_size = block_size.and_then(|size| usize::try_from(size).ok());
        let block_bytes = block_size.unwrap_or(usize::MAX).min(original.len()).max(1);
        let blocks = original.len().div_ceil(block_bytes).max(1);
        let is_staged = blocks > 1 && block_bytes < smallest_unstaged;
        let staged = if is_staged { STAGED_BLOCKS.min(STAGED_BYTES / block_bytes) } else { 0 };
        Self {
            block_bytes,
            compressed: vec![Vec::new(); if is_staged { 1 } else { blocks }],
            room_bytes: if is_staged { original.len() } else { block_bytes },
            // Not zeros, whose pages would become resident only while the codec runs.
            ends: vec![usize::MAX; if is_staged { blocks } else { 0 }],
            staging: vec![Vec::new(); staged],
            restored: Vec::new(),
            guard_bytes: 0,
            original,
        }
    }

    pub fn original_bytes(&self) -> u64 {
        self.original.len() as u64
    }

    /// Every byte that a decoder needs: the blocks, and the length of each but the last.
    pub fn compressed_bytes(&self) -> u64 {
        let (mut total, mut length) = (0, Vec::new());
        for block in compressed_blocks(&self.compressed, &self.ends) {
            total += (length.len() + block.len()) as u64;
            length.clear();
            varint::write(&mut length, block.len() as u64);
        }
        total
    }

    /// Of the compressed blocks and their lengths.
    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        for block in compressed_blocks(&self.compressed, &self.ends) {
            hasher.update(&block.len().to_le_bytes());
            hasher.update(block);
        }
        hasher.finalize()
    }

    /// Of what a call in `direction` reads.
    pub fn input_checksum(&self, direction: Direction) -> u32 {
        match direction {
            Direction::Compress => crc32fast::hash(&self.original),
            Direction::Decompress => self.checksum(),
        }
    }

    /// Inverts what the last pass in `direction` wrote, so that a call that does nothing is seen.
    pub fn spoil_output(&mut self, direction: Direction) {
        let vectors = match direction {
            Direction::Compress if self.staging.is_empty() => &mut self.compressed,
            Direction::Compress => &mut self.staging,
            Direction::Decompress => &mut self.restored,
        };
        for vector in vectors {
            vector.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// The calls of one pass through [unstaged](Self::unstaged) buffers.
    pub fn calls(&mut self, direction: Direction) -> Vec<BlockCall<'_>> {
        let pairs = blocks(&self.original, self.block_bytes).zip(&mut self.compressed);
        let calls = pairs.zip(&mut self.restored).map(|((original, compressed), restored)| {
            let (input, output) = match direction {
                Direction::Compress => (original, compressed),
                Direction::Decompress => (&compressed[..], restored),
            };
            BlockCall { input, output, original_bytes: original.len() }
        });
        calls.collect()
    }

    /// Writes each compressed block behind its length.
    pub fn export(&self, output: &mut impl Write) -> io::Result<()> {
        compressed_blocks(&self.compressed, &self.ends).try_for_each(|block| {
            output.write_all(&block.len().to_le_bytes())?;
            output.write_all(block)
        })
    }

    /// Fills [unstaged](Self::unstaged) buffers from an [`export`](Self::export).
    pub fn import(&mut self, mut exported: &[u8]) -> Option<()> {
        for block in &mut self.compressed {
            let (length, rest) = exported.split_first_chunk()?;
            let (bytes, rest) = rest.split_at_checked(usize::from_le_bytes(*length))?;
            (*block, exported) = (bytes.to_vec(), rest);
        }
        Some(())
    }

    /// Makes resident room for compressed blocks as large as the originals. A codec's time then has
    /// no page faults of ours, and the growth of the process is the codec's own.
    pub fn map_compressed(&mut self) -> Result<(), Failure> {
        self.staging.iter_mut().try_for_each(|vector| map_pages(vector, self.block_bytes))?;
        self.compressed.iter_mut().try_for_each(|vector| map_pages(vector, self.room_bytes))
    }

    /// Likewise for the decompressed blocks.
    pub fn map_restored(&mut self) -> Result<(), Failure> {
        self.restored.resize(self.compressed.len().max(self.ends.len()), Vec::new());
        let mut vectors = self.restored.iter_mut().zip(blocks(&self.original, self.block_bytes));
        vectors.try_for_each(|(vector, block)| map_pages(vector, block.len() + self.guard_bytes))
    }

    /// How much of the room of [`map_compressed`](Self::map_compressed) is unused.
    pub fn unused_bytes(&self) -> u64 {
        self.compressed.iter().map(|block| self.room_bytes.saturating_sub(block.len()) as u64).sum()
    }

    /// How much the compressed blocks needed beyond that room.
    pub fn excess_bytes(&self) -> u64 {
        self.compressed.iter().map(|block| block.len().saturating_sub(self.room_bytes) as u64).sum()
    }

    /// Gives the unused room back.
    pub fn release_unused(&mut self) {
        self.compressed.iter_mut().for_each(Vec::shrink_to_fit);
    }

    /// Compresses the file `calls` times, and returns the codec's time.
    pub fn compress(&mut self, codec: &dyn Codec, calls: u32) -> ltcb_codec::Result<Duration> {
        let block_bytes = self.block_bytes;
        let compress_into = |outputs: &mut [Vec<u8>], part: &[u8]| {
            repeat(calls, || {
                blocks(part, block_bytes).zip(&mut *outputs).try_for_each(|(block, output)| {
                    output.clear();
                    codec.compress(black_box(block), output)
                })
            })
        };
        let Some(packed) = self.compressed.first_mut().filter(|_| !self.staging.is_empty()) else {
            return compress_into(&mut self.compressed, &self.original);
        };
        packed.clear();
        let parts = self.original.chunks(block_bytes * self.staging.len());
        let mut time = Duration::ZERO;
        for (part, ends) in parts.zip(self.ends.chunks_mut(self.staging.len())) {
            time += compress_into(&mut self.staging, part)?;
            for (end, staged) in ends.iter_mut().zip(&self.staging) {
                packed.try_reserve(staged.len())?;
                packed.extend_from_slice(staged);
                *end = packed.len();
            }
        }
        Ok(time)
    }

    /// Decompresses the file `calls` times, and returns the codec's time.
    pub fn decompress(&mut self, codec: &dyn Codec, calls: u32) -> ltcb_codec::Result<Duration> {
        repeat(calls, || {
            let mut bytes_left = self.original.len();
            let inputs = compressed_blocks(&self.compressed, &self.ends);
            inputs.zip(&mut self.restored).try_for_each(|(compressed, copy)| {
                let bytes = bytes_left.min(self.block_bytes);
                bytes_left -= bytes;
                copy.clear();
                codec.decompress(black_box(compressed), copy, bytes as u64)
            })
        })
    }

    /// Compares every decompressed byte with the original.
    pub fn check(&self) -> Result<(), Failure> {
        for (index, block) in blocks(&self.original, self.block_bytes).enumerate() {
            let copy = self.restored.get(index).map_or(&[][..], Vec::as_slice);
            if block != copy {
                let start = index * self.block_bytes;
                let reason = match block.iter().zip(copy).position(|(a, b)| a != b) {
                    Some(at) => format!("the round trip differs at byte {}", start + at),
                    None => format!("the round trip gave {} bytes for {}", copy.len(), block.len()),
                };
                return Err(Failure::new(Status::Mismatch, reason));
            }
        }
        Ok(())
    }
}

fn blocks(bytes: &[u8], block_bytes: usize) -> impl Iterator<Item = &[u8]> {
    bytes.chunks(block_bytes).chain(bytes.is_empty().then_some(bytes))
}

fn compressed_blocks<'a>(
    vectors: &'a [Vec<u8>],
    ends: &'a [usize],
) -> impl Iterator<Item = &'a [u8]> {
    let block = move |index: usize| match ends.get(index) {
        Some(end) => &vectors[0][index.checked_sub(1).map_or(0, |before| ends[before])..*end],
        None => &vectors[index][..],
    };
    (0..vectors.len().max(ends.len())).map(block)
}

fn repeat(
    calls: u32,
    mut call: impl FnMut() -> ltcb_codec::Result<()>,
) -> ltcb_codec::Result<Duration> {
    wall_time(|| (0..calls).try_for_each(|_| call()))
}

/// Writes to the first `bytes` of a vector's room, and keeps what it holds.
fn map_pages(vector: &mut Vec<u8>, bytes: usize) -> Result<(), Failure> {
    let length = vector.len();
    vector.try_reserve_exact(bytes.saturating_sub(length)).map_err(|_| {
        Failure::new(Status::OutOfMemory, "the round-trip copy does not fit in memory")
    })?;
    vector.resize(bytes.max(length), 0xa5);
    black_box(&mut *vector).truncate(length);
    Ok(())
}
