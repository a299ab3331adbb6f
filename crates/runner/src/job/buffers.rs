//! One file in memory, with what it compresses to and what that decompresses to.

use std::hint::black_box;
use std::io::{self, Write};
use std::ops::Range;
use std::time::{Duration, Instant};

use ltcb_codec::calls::{self, Call};
use ltcb_codec::{Codec, varint};
use ltcb_results::{Direction, Status};

use crate::dictionary::fold_at;
use crate::elapsed::wall_time;
use crate::messages::{Messages, piece};
use crate::outcome::Failure;

/// A codec may reserve far more room than a message needs, and each such vector would hold a page.
/// So messages that are smaller than this on average go through a few vectors, a stage at a time.
/// Between stages the clock is stopped, and their output is packed into one vector, or compared.
const MIN_UNSTAGED_MESSAGE: usize = 64 << 10;
const MAX_STAGE_MESSAGES: usize = 64;
const MAX_STAGE_BYTES: usize = 256 << 10;
const STAGES_PER_REPORT: usize = 256;
/// Work between stages that takes longer than this has waited for a core.
const MAX_WORK_BETWEEN_STAGES: Duration = Duration::from_micros(300);

/// Reading the clock would slow a shorter call, so only one stage in [`STAGES_PER_CLOCKED`] then has
/// its calls timed one by one. A file with few messages has a pass of its own for that.
const MIN_ALWAYS_CLOCKED_CALL: Duration = Duration::from_micros(4);
const STAGES_PER_CLOCKED: usize = 16;
const FEW_MESSAGES: usize = 10_000;
/// About the most calls of a pass that are timed one by one.
const MAX_CLOCKED_CALLS: usize = 1 << 16;

pub struct Buffers {
    original: Vec<u8>,
    messages: Messages,
    /// The fold and the messages of each. Unless they are staged, a fold is one stage.
    stages: Vec<(usize, Range<usize>)>,
    is_staged: bool,
    /// What the codec writes to, by direction: a vector for each message, or each place in a stage.
    outputs: [Vec<Vec<u8>>; 2],
    /// For each of those vectors, the longest message that it is for.
    rooms: Vec<usize>,
    /// The staged messages once they are compressed, and where each ends.
    packed: Vec<u8>,
    packed_ends: Vec<usize>,
    /// The first staged message that did not come back in the last pass.
    mismatch: Option<String>,
    /// By direction.
    pub single_calls: [SingleCalls; 2],
    /// What the codec needs behind each decompressed message.
    pub guard_bytes: usize,
}

/// The calls that the last pass timed one by one.
#[derive(Default)]
pub struct SingleCalls {
    pub nanoseconds: Vec<u64>,
    passes: usize,
    /// Of the last calls that were made. With none, the next pass times every call.
    pub mean: Option<Duration>,
    are_short: bool,
}

/// What some calls took.
#[derive(Clone, Copy, Default)]
pub struct Spent {
    pub in_calls: Duration,
    /// The harness's own work between them, without any wait for a core.
    pub between: Duration,
}

impl Buffers {
    /// Each of `folds` has a codec of its own. Unless it `may_stage`, so has each message its vectors.
    pub fn new(original: Vec<u8>, messages: Messages, folds: usize, may_stage: bool) -> Self {
        let count = messages.count();
        let is_staged = may_stage && count > 1 && original.len() / count < MIN_UNSTAGED_MESSAGE;
        let (mut stages, mut rooms) = (Vec::<(usize, Range<usize>)>::new(), Vec::new());
        for place in 0..count {
            let bytes = messages.range(place);
            let fold = fold_at(bytes.start as u64, original.len() as u64, folds);
            let has_room = |stage: &Range<usize>| {
                stage.len() < MAX_STAGE_MESSAGES
                    && bytes.end - messages.range(stage.start).start <= MAX_STAGE_BYTES
            };
            match stages.last_mut() {
                Some((own, stage)) if *own == fold && (!is_staged || has_room(stage)) => {
                    stage.end += 1
                }
                _ => stages.push((fold, place..place + 1)),
            }
            let slot = stages.last().filter(|_| is_staged).map_or(place, |last| last.1.len() - 1);
            rooms.resize(rooms.len().max(slot + 1), 0);
            rooms[slot] = rooms[slot].max(bytes.len());
        }
        // Not zeros, whose pages would become resident only while the codec runs.
        let clocked = || vec![u64::MAX; count.min(MAX_CLOCKED_CALLS + 2 * MAX_STAGE_MESSAGES)];
        Self {
            packed_ends: vec![usize::MAX; if is_staged { count } else { 0 }],
            single_calls: [(); 2]
                .map(|()| SingleCalls { nanoseconds: clocked(), ..SingleCalls::default() }),
            outputs: [(); 2].map(|()| vec![Vec::new(); rooms.len()]),
            packed: Vec::new(),
            mismatch: None,
            guard_bytes: 0,
            original,
            messages,
            stages,
            is_staged,
            rooms,
        }
    }

    pub fn original_bytes(&self) -> u64 {
        self.original.len() as u64
    }

    pub fn messages(&self) -> u64 {
        self.messages.count() as u64
    }

    pub fn longest_message(&self) -> u64 {
        self.rooms.iter().max().map_or(0, |bytes| *bytes as u64)
    }

    fn compressed(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.messages.count()).map(|place| match self.is_staged {
            true => &self.packed[piece(&self.packed_ends, place)],
            false => &self.outputs[Direction::Compress][place][..],
        })
    }

    /// Every byte that a decoder needs: the messages, and the length of each but a file's last.
    pub fn compressed_bytes(&self) -> u64 {
        let (mut total, mut length) = (0, Vec::new());
        for (place, message) in self.compressed().enumerate() {
            length.clear();
            if !self.messages.ends_a_file(place) {
                varint::write(&mut length, message.len() as u64);
            }
            total += (length.len() + message.len()) as u64;
        }
        total
    }

    /// Of the compressed messages and their lengths.
    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        if self.is_staged {
            let ends = self.packed_ends.iter().fold(0_usize, |sum, end| sum.rotate_left(7) ^ end);
            hasher.update(&ends.to_le_bytes());
            hasher.update(&self.packed);
            return hasher.finalize();
        }
        for message in self.compressed() {
            hasher.update(&message.len().to_le_bytes());
            hasher.update(message);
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
    pub fn begin_pass(&mut self, direction: Direction) {
        for vector in &mut self.outputs[direction] {
            vector.iter_mut().for_each(|byte| *byte = !*byte);
        }
        if direction == Direction::Compress {
            self.packed.clear();
        }
        self.mismatch = None;
        let single = &mut self.single_calls[direction];
        single.nanoseconds.clear();
        single.passes += 1;
        single.are_short = single.mean.is_some_and(|mean| mean < MIN_ALWAYS_CLOCKED_CALL);
    }

    /// The calls of one pass through buffers that are not staged, each with its fold.
    pub fn calls(&mut self, direction: Direction) -> Vec<(usize, Call<'_>)> {
        let folds = self.stages.iter().flat_map(|(fold, stage)| stage.clone().map(|_| *fold));
        let (folds, all) = (Vec::from_iter(folds), 0..self.messages.count());
        folds.into_iter().zip(self.calls_of(direction, all)).collect()
    }

    fn calls_of(&mut self, direction: Direction, stage: Range<usize>) -> Vec<Call<'_>> {
        let Self { original, messages, packed, packed_ends, is_staged, .. } = self;
        let [compressed, restored] = &mut self.outputs;
        let (outputs, compressed) = match direction {
            Direction::Compress => (compressed, &[][..]),
            Direction::Decompress => (restored, &compressed[..]),
        };
        let outputs = outputs.iter_mut().skip(if *is_staged { 0 } else { stage.start });
        let calls = stage.zip(outputs).map(|(place, output)| {
            let input = match direction {
                Direction::Compress => &original[messages.range(place)],
                Direction::Decompress if *is_staged => &packed[piece(packed_ends, place)],
                Direction::Decompress => &compressed[place][..],
            };
            Call { input, output, original_bytes: messages.range(place).len() }
        });
        calls.collect()
    }

    /// Makes the calls of one fold, `repeats` times each. A pass takes the folds in order.
    /// Now and then `advanced` hears the fraction of the file that is done.
    pub fn pass(
        &mut self,
        direction: Direction,
        (fold, codec): (usize, &dyn Codec),
        repeats: u32,
        advanced: &dyn Fn(f64),
    ) -> ltcb_codec::Result<Spent> {
        let make = |calls: &mut [Call]| wall_time(|| make(direction, codec, calls, repeats));
        let mut single = std::mem::take(&mut self.single_calls[direction]);
        let stride = (self.messages.count().div_ceil(MAX_CLOCKED_CALLS)).max(if single.are_short {
            STAGES_PER_CLOCKED
        } else {
            1
        });
        let clocks_any = !single.are_short || self.messages.count() > FEW_MESSAGES;
        let (mut spent, mut messages) = (Spent::default(), 0);
        for number in 0..self.stages.len() {
            let stage = self.stages[number].1.clone();
            if self.stages[number].0 != fold {
                continue;
            }
            let (began, is_alone) = (Instant::now(), self.messages.count() == 1);
            let mut calls = self.calls_of(direction, stage.clone());
            let mut time = Duration::ZERO;
            if is_alone || clocks_any && (number + single.passes).is_multiple_of(stride) {
                for call in calls.chunks_mut(1) {
                    let own = make(call)?;
                    single.nanoseconds.push((own / repeats).as_nanos().max(1) as u64);
                    time += own;
                }
            } else {
                time = make(&mut calls)?;
            }
            messages += stage.len() as u32;
            if self.is_staged {
                self.end_stage(direction, stage)?;
                spent.between += began.elapsed().saturating_sub(time).min(MAX_WORK_BETWEEN_STAGES);
            }
            spent.in_calls += time;
            if (number + 1).is_multiple_of(STAGES_PER_REPORT) {
                advanced(number as f64 / self.stages.len() as f64);
            }
        }
        let mean_call = (spent.in_calls / repeats).checked_div(messages);
        single.mean = mean_call.or(single.mean);
        self.single_calls[direction] = single;
        Ok(spent)
    }

    fn end_stage(&mut self, direction: Direction, stage: Range<usize>) -> ltcb_codec::Result<()> {
        if direction == Direction::Decompress {
            self.mismatch = self.mismatch.take().or_else(|| self.first_mismatch(stage));
            return Ok(());
        }
        for (end, output) in self.packed_ends[stage].iter_mut().zip(&self.outputs[direction]) {
            self.packed.try_reserve(output.len())?;
            self.packed.extend_from_slice(output);
            *end = self.packed.len();
        }
        Ok(())
    }

    /// Fails unless every decompressed byte of the last pass is the original's.
    pub fn check(&self) -> Result<(), Failure> {
        let mismatch = match self.is_staged {
            true => self.mismatch.clone(),
            false => self.first_mismatch(0..self.messages.count()),
        };
        mismatch.map_or(Ok(()), |reason| Err(Failure::new(Status::Mismatch, reason)))
    }

    fn first_mismatch(&self, stage: Range<usize>) -> Option<String> {
        stage.zip(&self.outputs[Direction::Decompress]).find_map(|(place, copy)| {
            let range = self.messages.range(place);
            let message = Some(&self.original[range.clone()]).filter(|message| message != copy)?;
            Some(match message.iter().zip(copy).position(|(a, b)| a != b) {
                Some(at) => format!("the round trip differs at byte {}", range.start + at),
                None => format!("the round trip gave {} bytes for {}", copy.len(), message.len()),
            })
        })
    }

    /// Writes each compressed message behind its length.
    pub fn export(&self, output: &mut impl Write) -> io::Result<()> {
        self.compressed().try_for_each(|message| {
            output.write_all(&message.len().to_le_bytes())?;
            output.write_all(message)
        })
    }

    /// Fills buffers that are not staged from an [`export`](Self::export).
    pub fn import(&mut self, mut exported: &[u8]) -> Option<()> {
        for message in &mut self.outputs[Direction::Compress] {
            let (length, rest) = exported.split_first_chunk()?;
            let (bytes, rest) = rest.split_at_checked(usize::from_le_bytes(*length))?;
            (*message, exported) = (bytes.to_vec(), rest);
        }
        Some(())
    }

    /// Makes resident room for compressed messages as large as the originals. A codec's time then
    /// has no page faults of ours, and the growth of the process is the codec's own.
    pub fn map_compressed(&mut self) -> Result<(), Failure> {
        map_pages(&mut self.packed, if self.is_staged { self.original.len() } else { 0 })?;
        self.map_outputs(Direction::Compress, 0)
    }

    /// Likewise for the decompressed messages.
    pub fn map_restored(&mut self) -> Result<(), Failure> {
        self.map_outputs(Direction::Decompress, self.guard_bytes)
    }

    fn map_outputs(&mut self, direction: Direction, spare_bytes: usize) -> Result<(), Failure> {
        let mut vectors = self.outputs[direction].iter_mut().zip(&self.rooms);
        vectors.try_for_each(|(vector, room)| map_pages(vector, room + spare_bytes))
    }

    /// The length and the room of each vector that holds compressed messages.
    fn lengths_and_rooms(&self) -> impl Iterator<Item = (u64, u64)> {
        let own = self.outputs[Direction::Compress].iter().zip(self.rooms.iter().copied());
        let own = own.filter(|_| !self.is_staged);
        let all = own.chain(self.is_staged.then_some((&self.packed, self.original.len())));
        all.map(|(vector, room)| (vector.len() as u64, room as u64))
    }

    /// How much of the room of [`map_compressed`](Self::map_compressed) is unused.
    pub fn unused_bytes(&self) -> u64 {
        self.lengths_and_rooms().map(|(length, room)| room.saturating_sub(length)).sum()
    }

    /// How much the compressed messages needed beyond that room.
    pub fn excess_bytes(&self) -> u64 {
        self.lengths_and_rooms().map(|(length, room)| length.saturating_sub(room)).sum()
    }

    /// Gives the unused room back.
    pub fn release_unused(&mut self) {
        let own = self.outputs[Direction::Compress].iter_mut();
        own.chain([&mut self.packed]).for_each(Vec::shrink_to_fit);
    }
}

/// Makes all of `calls`, `repeats` times over.
pub fn make(
    direction: Direction,
    codec: &dyn Codec,
    calls: &mut [Call<'_>],
    repeats: u32,
) -> ltcb_codec::Result<()> {
    match direction {
        Direction::Compress => calls::compress(codec, calls, repeats),
        Direction::Decompress => calls::decompress(codec, calls, repeats),
    }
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
