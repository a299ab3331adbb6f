//! A codec with its input and buffers, ready to make timed passes.

use std::hint::black_box;
use std::io::ErrorKind;
use std::ops::AddAssign;
use std::time::{Duration, Instant};

use ltcb_codec::{Codec, Error, varint};

use super::{Failure, Message, worker};
use crate::program::ProgramCodec;
use crate::{Settings, Status, os};

/// Time on the clock, and time on all CPUs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub wall: Duration,
    pub cpu: Duration,
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.wall += other.wall;
        self.cpu += other.cpu;
    }
}

pub struct Stopwatch {
    cpu: Duration,
    wall: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        // The CPU clock is a system call, so it is read outside the wall clock's span.
        let cpu = os::cpu_time();
        Self { cpu, wall: Instant::now() }
    }

    pub fn elapsed(&self) -> Cost {
        let wall = self.wall.elapsed();
        Cost { wall, cpu: os::cpu_time().saturating_sub(self.cpu) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Compress,
    Decompress,
}

/// Where the blocks of a round trip land. A codec and the yardstick share one.
pub type Restored = Vec<Vec<u8>>;

pub struct Subject<'a> {
    codec: Box<dyn Codec>,
    program: Option<ProgramCodec>,
    /// The input: one block, unless a block size is set. Never none.
    blocks: Vec<&'a [u8]>,
    compressed: Vec<Vec<u8>>,
    settings: &'a Settings,
    /// The largest process of the program's last pass.
    pub program_peak_bytes: Option<u64>,
}

impl<'a> Subject<'a> {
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
    pub fn room_to_restore(&self) -> Result<Restored, Failure> {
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

    /// Times `calls` passes together. What a decompression gives is checked, off the clock.
    pub fn pass(
        &mut self,
        direction: Direction,
        calls: u32,
        restored: &mut Restored,
    ) -> Result<Cost, Failure> {
        self.announce(Message::PassBegan);
        let stopwatch = Stopwatch::start();
        let passes = (0..calls).try_for_each(|_| match direction {
            Direction::Compress => self.compress(),
            Direction::Decompress => self.decompress(restored),
        });
        let mut cost = stopwatch.elapsed();
        self.announce(Message::PassEnded);
        passes.map_err(|error| failure(direction, &error))?;

        if let Some(ledger) = self.program.as_ref().map(ProgramCodec::take_ledger) {
            cost.wall = cost.wall.saturating_sub(ledger.calls.wall);
            cost.cpu = cost.cpu.saturating_sub(ledger.calls.cpu);
            cost += ledger.processes;
            self.program_peak_bytes = ledger.peak_bytes;
        }
        // The supervisor looks only now and then, and may have missed a pass that was just too long.
        if let Some(late) = Failure::if_late(self.settings, cost.wall / calls) {
            return Err(late);
        }
        if direction == Direction::Decompress {
            self.check(restored)?;
        }
        Ok(cost)
    }

    fn announce(&self, message: Message) {
        if self.settings.timeout_seconds.is_some() {
            worker::send(&message);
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

pub fn failure(direction: Direction, error: &Error) -> Failure {
    let reason = match direction {
        Direction::Compress => format!("compressing: {error}"),
        Direction::Decompress => format!("decompressing: {error}"),
    };
    match error {
        Error::OutputTooLarge { .. } if direction == Direction::Decompress => {
            Failure::new(Status::Mismatch, "the round trip gave more bytes than the original has")
        }
        Error::OutOfMemory => Failure::new(Status::OutOfMemory, reason),
        Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => {
            Failure::new(Status::OutOfMemory, reason)
        }
        Error::Io(_) => Failure::of_circumstance(reason),
        // An external program can report a full disk only in words.
        _ if reason.contains("No space left on device") => Failure::of_circumstance(reason),
        _ => Failure::new(Status::Failed, reason),
    }
}
