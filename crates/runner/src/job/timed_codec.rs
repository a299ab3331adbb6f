//! A codec with its input and buffers, ready to make timed passes.

use std::hint::black_box;

use ltcb_codec::{Codec, varint};
use ltcb_results::{Direction, Settings, Status};

use super::protocol::Message;
use crate::elapsed::{Elapsed, Stopwatch};
use crate::outcome::Failure;
use crate::program::ProgramCodec;

/// The decompressed blocks of a round trip. A codec and the yardstick share one.
pub type Restored = Vec<Vec<u8>>;

pub struct TimedCodec<'a> {
    codec: Box<dyn Codec>,
    program: Option<ProgramCodec>,
    /// The input: one block, unless a block size is set. It is never empty.
    blocks: Vec<&'a [u8]>,
    compressed: Vec<Vec<u8>>,
    settings: &'a Settings,
    /// The largest process of the program's last pass.
    pub program_peak_bytes: Option<u64>,
}

impl<'a> TimedCodec<'a> {
    pub fn new(
        codec: Box<dyn Codec>,
        program: Option<ProgramCodec>,
        input: &'a [u8],
        settings: &'a Settings,
    ) -> Self {
        let blocks = match settings.block_size.and_then(|size| usize::try_from(size).ok()) {
            Some(size) if size > 0 && !input.is_empty() => input.chunks(size).collect(),
            _ => vec![input],
        };
        let compressed = vec![Vec::new(); blocks.len()];
        Self { codec, program, blocks, compressed, settings, program_peak_bytes: None }
    }

    /// The number of threads in use, which only a built-in codec declares.
    pub fn threads(&self, direction: Direction) -> Option<usize> {
        self.program.is_none().then(|| match direction {
            Direction::Compress => self.codec.compress_threads(),
            Direction::Decompress => self.codec.decompress_threads(),
        })
    }

    /// Every byte that a decoder needs: the blocks, and the length of each but the last.
    pub fn compressed_bytes(&self) -> u64 {
        let mut lengths = Vec::new();
        for block in self.compressed.iter().rev().skip(1) {
            varint::write(&mut lengths, block.len() as u64);
        }
        self.compressed.iter().chain([&lengths]).map(|bytes| bytes.len() as u64).sum()
    }

    /// Buffers whose pages are already mapped, so that no decoder is timed on page faults.
    pub fn restore_buffers(&self) -> Result<Restored, Failure> {
        let buffer = |block: &&[u8]| {
            let mut buffer = Vec::new();
            buffer.try_reserve_exact(block.len()).map_err(|_| {
                Failure::new(Status::OutOfMemory, "the round-trip copy does not fit in memory")
            })?;
            buffer.resize(block.len(), 0xa5);
            Ok(buffer)
        };
        self.blocks.iter().map(buffer).collect()
    }

    /// Times `calls` passes together. What a decompression gives is checked after the timing.
    pub fn pass(
        &mut self,
        direction: Direction,
        calls: u32,
        restored: &mut Restored,
    ) -> Result<Elapsed, Failure> {
        self.announce(Message::PassBegan);
        let stopwatch = Stopwatch::start();
        let passes = (0..calls).try_for_each(|_| match direction {
            Direction::Compress => self.compress(),
            Direction::Decompress => self.decompress(restored),
        });
        let mut elapsed = stopwatch.elapsed();
        self.announce(Message::PassEnded);
        let usage = self.program.as_ref().map(ProgramCodec::take_usage);
        let program_cause = usage.and_then(|usage| usage.failure);
        passes.map_err(|error| Failure::of_call(direction, &error, program_cause))?;

        if let Some(usage) = usage {
            // Count the program's processes, and not the copying of its files.
            elapsed.wall = elapsed.wall.saturating_sub(usage.calls.wall);
            elapsed.cpu = elapsed.cpu.saturating_sub(usage.calls.cpu);
            elapsed += usage.processes;
            self.program_peak_bytes = usage.peak_bytes;
        }
        // The supervisor looks only now and then, and may have missed a pass that was just too long.
        if let Some(late) = Failure::if_over_timeout(self.settings, elapsed.wall / calls) {
            return Err(late);
        }
        if direction == Direction::Decompress {
            self.check(restored)?;
        }
        Ok(elapsed)
    }

    fn announce(&self, message: Message) {
        if self.settings.timeout_seconds.is_some() {
            message.send();
        }
    }

    fn compress(&mut self) -> ltcb_codec::Result<()> {
        self.blocks.iter().zip(&mut self.compressed).try_for_each(|(block, compressed)| {
            compressed.clear();
            self.codec.compress(black_box(block), compressed)
        })
    }

    fn decompress(&self, restored: &mut Restored) -> ltcb_codec::Result<()> {
        for ((block, compressed), copy) in self.blocks.iter().zip(&self.compressed).zip(restored) {
            copy.clear();
            self.codec.decompress(black_box(compressed), copy, block.len() as u64)?;
        }
        Ok(())
    }

    fn check(&self, restored: &Restored) -> Result<(), Failure> {
        let mut offset = 0;
        for (block, copy) in self.blocks.iter().zip(restored) {
            if block != copy {
                let reason = match block.iter().zip(copy).position(|(a, b)| a != b) {
                    Some(at) => format!("the round trip differs at byte {}", offset + at),
                    None => format!("the round trip gave {} bytes for {}", copy.len(), block.len()),
                };
                return Err(Failure::new(Status::Mismatch, reason));
            }
            offset += block.len();
        }
        Ok(())
    }
}
