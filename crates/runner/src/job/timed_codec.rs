//! A codec with its files, ready to make timed passes through them.

use std::path::Path;
use std::time::{Duration, Instant};

use ltcb_codec::Codec;
use ltcb_results::{Direction, Settings, Status};

use super::buffers::Buffers;
use super::pauses::PauseWatch;
use super::protocol::{Message, VerifiedFile};
use super::turn::Pass;
use crate::elapsed::{Elapsed, Stopwatch};
use crate::outcome::{Failure, Fault};
use crate::program::{Original, ProgramCodec};
use crate::spec::{Registry, Spec};

/// Reading the CPU clock is a system call, so neighbouring files under this size share a reading.
const SMALLEST_FILE_WITH_OWN_CPU_TIME: u64 = 64 << 10;

/// A shorter reading is mostly that call's own cost. Nothing waits or starts a thread so briefly.
const SHORTEST_CPU_READING: Duration = Duration::from_micros(50);

/// What stays the same for the life of a worker.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub registry: &'a Registry,
    /// The folder for an external program's files.
    pub scratch: Option<&'a Path>,
    pub pauses: &'a PauseWatch,
}

pub struct TimedCodec<'a> {
    context: Context<'a>,
    pub spec: Spec,
    pub settings: Settings,
    /// The last stage, if that is external.
    pub program: Option<ProgramCodec>,
    /// Each direction has a codec of its own, so that neither holds the other's memory or data.
    compressor: Option<Box<dyn Codec>>,
    decompressor: Option<Box<dyn Codec>>,
    pub files: Vec<Buffers>,
    /// For each file, what a program must know of it.
    originals: Vec<Original>,
    /// For each file, of compressed bytes that are known to decompress to it. Empty before a proof.
    pub proved_checksums: Vec<u32>,
    /// The largest process of the program's last call.
    pub program_peak_bytes: Option<u64>,
}

impl<'a> TimedCodec<'a> {
    /// It has no files yet.
    pub fn new(context: Context<'a>, spec: Spec, settings: Settings) -> Self {
        let program = spec.program().zip(context.scratch);
        let program =
            program.map(|(program, scratch)| ProgramCodec::new(program.clone(), scratch.into()));
        Self {
            context,
            spec,
            settings,
            program,
            compressor: None,
            decompressor: None,
            files: Vec::new(),
            originals: Vec::new(),
            proved_checksums: Vec::new(),
            program_peak_bytes: None,
        }
    }

    pub fn add_file(&mut self, file: &VerifiedFile, bytes: Vec<u8>) {
        // What a transform writes is no longer of the file's type.
        let name = if self.spec.is_lone_program() { file.name.clone() } else { String::new() };
        self.originals.push(Original { name, path: file.path.clone().into() });
        self.files.push(Buffers::new(bytes, self.settings.block_size));
    }

    /// A new instance of the codec.
    pub fn build(&self) -> Result<Box<dyn Codec>, Failure> {
        let last_stage = self.program.clone().map(|program| Box::new(program) as _);
        let built = self.context.registry.build_with_program(&self.spec, last_stage);
        built.map_err(|error| Failure::new(Status::Failed, error.to_string()))
    }

    /// Frees what the compressor keeps between calls.
    pub fn drop_compressor(&mut self) {
        self.compressor = None;
    }

    /// The number of threads of the last pass, which only a built-in codec declares.
    pub fn threads(&self, direction: Direction) -> Option<usize> {
        let threads = match direction {
            Direction::Compress => self.compressor.as_ref()?.compress_threads(),
            Direction::Decompress => self.decompressor.as_ref()?.decompress_threads(),
        };
        self.program.is_none().then_some(threads)
    }

    /// Goes through the files with `calls` calls on each. What they wrote is checked afterwards.
    pub fn pass(
        &mut self,
        direction: Direction,
        calls: u32,
        announces_calls: bool,
    ) -> Result<Pass, Fault> {
        let (earlier_pauses, start) = (self.context.pauses.so_far(), Instant::now());
        let codec = self.instance(direction).take().map_or_else(|| self.build(), Ok)?;
        let call = Call { codec: &*codec, direction, calls, is_announced: announces_calls };
        let mut times = Vec::with_capacity(self.files.len());
        while times.len() < self.files.len() {
            self.time_next_files(&call, &mut times)?;
        }
        *self.instance(direction) = Some(codec);

        let pause = self.context.pauses.so_far().since(earlier_pauses);
        // The pause is part of one file's time, which it has made the longest.
        if let Some((pause, longest)) = pause.zip(times.iter_mut().max_by_key(|time| time.wall)) {
            longest.wall = longest.wall.saturating_sub(pause);
        }
        for (index, (file, time)) in self.files.iter().zip(&times).enumerate() {
            // The supervisor looks only now and then, and may miss a call that is just too long.
            if let Some(late) = Failure::if_over_timeout(&self.settings, time.wall / calls) {
                return Err(late.on_file(index));
            }
            if direction == Direction::Decompress {
                file.check().map_err(|mut failure| {
                    let remarks = |program: &ProgramCodec| program.remarks(&self.originals[index]);
                    failure.reason.extend(self.program.as_ref().map(remarks));
                    failure.on_file(index)
                })?;
            }
        }
        if direction == Direction::Compress && !self.proved_checksums.is_empty() {
            self.prove_new_output(announces_calls)?;
        }
        let pauses = self.context.pauses.so_far().since(earlier_pauses).unwrap_or_default();
        Ok(Pass {
            times: times.iter().map(|time| time.per_call(calls)).collect(),
            spent: start.elapsed().saturating_sub(pauses),
            was_paused: pause.is_some(),
        })
    }

    /// A pass that wrote nothing would be the best of all, so output that is new is decompressed.
    fn prove_new_output(&mut self, announces_calls: bool) -> Result<(), Fault> {
        let checksums = Vec::from_iter(self.files.iter().map(Buffers::checksum));
        if checksums != self.proved_checksums {
            self.pass(Direction::Decompress, 1, announces_calls)?;
            self.proved_checksums = checksums;
        }
        Ok(())
    }

    fn instance(&mut self, direction: Direction) -> &mut Option<Box<dyn Codec>> {
        match direction {
            Direction::Compress => &mut self.compressor,
            Direction::Decompress => &mut self.decompressor,
        }
    }

    /// Times the first file that has no time yet, and any others that share its CPU reading.
    fn time_next_files(&mut self, call: &Call, times: &mut Vec<Elapsed>) -> Result<(), Fault> {
        let first = times.len();
        let shares_reading = |file: &&Buffers| {
            self.program.is_none() && file.original_bytes() < SMALLEST_FILE_WITH_OWN_CPU_TIME
        };
        let count = self.files[first..].iter().take_while(shares_reading).count().max(1);
        self.program.iter().for_each(|program| program.select(&self.originals[first]));

        let stopwatch = Stopwatch::start();
        for (index, file) in self.files.iter_mut().enumerate().skip(first).take(count) {
            let wall = call.make(index, file).map_err(|error| {
                let cause = self.program.as_ref().and_then(|program| program.take_usage().failure);
                Failure::of_call(call.direction, &error, cause).on_file(index)
            })?;
            times.push(Elapsed { wall, cpu: Duration::ZERO });
        }
        let whole = stopwatch.elapsed();
        let cpu_share = match whole.wall {
            wall if wall < SHORTEST_CPU_READING && !whole.cpu.is_zero() => 1.0,
            wall => whole.cpu.div_duration_f64(wall.max(SHORTEST_CPU_READING)),
        };
        times[first..].iter_mut().for_each(|time| time.cpu = time.wall.mul_f64(cpu_share));

        if let Some(usage) = self.program.as_ref().map(ProgramCodec::take_usage) {
            // Count the program's processes, and not the copying of its files.
            let time = &mut times[first];
            time.wall = time.wall.saturating_sub(usage.calls.wall);
            time.cpu = time.cpu.saturating_sub(usage.calls.cpu);
            *time += usage.processes;
            self.program_peak_bytes = usage.peak_bytes;
        }
        Ok(())
    }
}

/// What a pass does to each file.
struct Call<'a> {
    codec: &'a dyn Codec,
    direction: Direction,
    calls: u32,
    is_announced: bool,
}

impl Call<'_> {
    fn make(&self, index: usize, file: &mut Buffers) -> ltcb_codec::Result<Duration> {
        self.announce(Message::CallBegan(index));
        let wall = match self.direction {
            Direction::Compress => file.compress(self.codec, self.calls),
            Direction::Decompress => file.decompress(self.codec, self.calls),
        };
        self.announce(Message::CallEnded);
        wall
    }

    fn announce(&self, message: Message) {
        if self.is_announced {
            message.send();
        }
    }
}
