//! A codec with its files, ready to make timed passes through them.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use ltcb_codec::Codec;
use ltcb_corpus::Input;
use ltcb_results::{Direction, Settings, Status, quantiles};

use super::buffers::Buffers;
use super::pauses::PauseWatch;
use super::protocol::{Message, PassPlan};
use super::spread::{self, Instances};
use super::turn::{Pass, Sample};
use crate::clock;
use crate::content::listed_messages;
use crate::elapsed::{Elapsed, Stopwatch};
use crate::library::GUARD_BYTES;
use crate::messages::{Cutting, Messages};
use crate::outcome::{Failure, FileFailure};
use crate::program::{Original, ProgramCodec};
use crate::spec::{Registry, Spec};

/// Reading the CPU clock is a system call, so files share a reading until they have taken this long.
/// Other work's turn on the core is longer, so it always falls to the right file.
const MAX_SHARED_READING: Duration = Duration::from_micros(200);

/// A shorter reading is mostly that call's own cost. Nothing waits or starts a thread so briefly.
const MIN_CPU_READING: Duration = Duration::from_micros(50);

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
    /// How many threads a pass is spread over.
    spread: usize,
    /// Each direction and thread has codecs of its own, so that none holds another's memory or data.
    instances: [Vec<Instances>; 2],
    /// Whether memory is being measured, so that only one fold's codec may be in use at a time.
    pub renews_folds: bool,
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
        let program = program.map(|(program, scratch)| {
            ProgramCodec::new(program.clone(), scratch.into(), !settings.size_only)
        });
        Self {
            context,
            spec,
            settings,
            program,
            spread: 1,
            instances: Default::default(),
            renews_folds: false,
            files: Vec::new(),
            originals: Vec::new(),
            proved_checksums: Vec::new(),
            program_peak_bytes: None,
        }
    }

    /// Spreads its passes over `threads`. It must have no files yet.
    pub fn spread_over(self, threads: usize) -> Self {
        Self { spread: threads.max(1), ..self }
    }

    /// Reads the bytes that the plan verified, and makes sure of them. A log may have grown since.
    pub fn read(&self, file: &Input) -> Result<Vec<u8>, Failure> {
        let bytes = self.context.registry.read(file).map_err(|error| unreadable(file, &error))?;
        let is_same = ltcb_files::sha256_hex(&bytes) == file.sha256;
        is_same.then_some(bytes).ok_or_else(|| Failure::of_change(&file.path))
    }

    /// Reads a file and cuts it. Unless it `may_stage`, each message has vectors of its own.
    pub fn add_file(&mut self, file: &Input, may_stage: bool) -> Result<&mut Buffers, Failure> {
        let bytes = self.read(file)?;
        let messages = match file.lists_messages {
            true => listed_messages(file).map_err(|error| unreadable(file, &error))?,
            false => Messages::of_file(&bytes, Cutting::of(file, &self.settings)),
        };
        // What a transform writes, or a file unpacks to, is no longer of the file's type.
        let keeps_name = self.spec.is_lone_program() && !file.is_unpacked;
        let name = if keeps_name { file.name.clone() } else { String::new() };
        self.originals.push(Original { name, path: file.path.clone() });
        let may_stage = may_stage && self.spread == 1;
        let mut buffers = Buffers::new(bytes, messages, self.spec.fold_count(), may_stage);
        buffers.guard_bytes = if self.spec.library().is_some() { GUARD_BYTES } else { 0 };
        Ok(self.files.push_mut(buffers))
    }

    /// Forgets its files, and keeps what its codecs have prepared.
    pub fn clear_files(&mut self) {
        (self.files, self.originals, self.proved_checksums) = Default::default();
    }

    /// A new instance of the codec of `fold`.
    pub fn build(&self, fold: usize) -> Result<Box<dyn Codec>, Failure> {
        let last_stage = self.program.clone().map(|program| Box::new(program) as _);
        let built = self.context.registry.build_with_program(&self.spec, fold, last_stage);
        built.map_err(|error| Failure::new(Status::Failed, error.to_string()))
    }

    /// One for each fold.
    pub fn build_all(&self) -> Result<Instances, Failure> {
        (0..self.spec.fold_count()).map(|fold| self.build(fold)).collect()
    }

    /// The largest message that it takes.
    pub fn input_limit(&mut self) -> Result<u64, Failure> {
        if self.instances[Direction::Compress].is_empty() {
            self.instances[Direction::Compress] = vec![self.build_all()?];
        }
        Ok(self.instances[Direction::Compress][0][0].input_limit())
    }

    /// The failure of a call that returned `error`.
    pub fn failure(&self, direction: Direction, error: &ltcb_codec::Error) -> Failure {
        let cause = self.program.as_ref().and_then(|program| program.take_usage().failure);
        Failure::of_call(direction, error, cause)
    }

    /// Frees what the compressor keeps between calls.
    pub fn drop_compressor(&mut self) {
        self.instances[Direction::Compress].clear();
    }

    /// The number of threads of the last pass, which a program does not declare.
    pub fn threads(&self, direction: Direction) -> Option<usize> {
        let codec =
            self.instances[direction].first()?.first().filter(|_| self.program.is_none())?;
        Some([codec.compress_threads(), codec.decompress_threads()][direction])
    }

    /// Goes through the files with `calls` calls on each. What they wrote is checked afterwards.
    pub fn pass(
        &mut self,
        direction: Direction,
        calls: u32,
        announces_calls: bool,
    ) -> Result<Pass, FileFailure> {
        let (earlier_pauses, start) = (self.context.pauses.so_far(), Instant::now());
        self.files.iter_mut().for_each(|file| file.begin_pass(direction));
        let inputs_before = self.library_input_checksums(direction);
        let plan = PassPlan { direction, calls, is_announced: announces_calls };
        // A program's launcher probes the clock.
        let (times, hertz) = match self.settings.size_only || self.program.is_some() {
            true => (self.time_files(plan), None),
            false => clock::during(|| self.time_files(plan)),
        };
        let mut times = times?;
        times.iter_mut().for_each(|time| time.hertz = time.hertz.or(hertz));

        let pause = self.context.pauses.so_far().since(earlier_pauses);
        // The pause is part of one file's time, which it has made the longest.
        if let Some((pause, longest)) = pause.zip(times.iter_mut().max_by_key(|time| time.wall)) {
            longest.wall = longest.wall.saturating_sub(pause);
        }
        if self.spread > 1 {
            times = spread::share_out(times[0], &self.files);
        }
        let mut inputs = inputs_before.into_iter().zip(self.library_input_checksums(direction));
        if let Some(index) = inputs.position(|(before, after)| before != after) {
            let reason = format!("ltcb_{direction} changed its input");
            return Err(Failure::new(Status::Failed, reason).on_file(index));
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
        let files = times.iter().zip(&self.files);
        let times =
            files.map(|(time, file)| time.per_call(calls, file.compressed_bytes())).collect();
        let single_calls = |file: &Buffers| match self.times_single_calls() {
            true => file.single_calls[direction].nanoseconds.clone(),
            false => Vec::new(),
        };
        Ok(Pass {
            times,
            call_nanoseconds: self.files.iter().map(single_calls).collect(),
            spent: start.elapsed().saturating_sub(pauses),
            was_paused: pause.is_some(),
        })
    }

    fn times_single_calls(&self) -> bool {
        self.program.is_none() && self.spread == 1 && !self.settings.size_only
    }

    /// Makes one more pass if the turn that gave `sample` timed no single call of some file.
    pub fn add_single_calls(
        &mut self,
        direction: Direction,
        sample: &mut Sample,
        announces_calls: bool,
    ) -> Result<(), FileFailure> {
        if self.times_single_calls() && sample.call_nanoseconds.iter().any(Vec::is_empty) {
            self.files.iter_mut().for_each(|file| file.single_calls[direction].mean = None);
            let pass = self.pass(direction, 1, announces_calls)?;
            sample.call_nanoseconds = pass.call_nanoseconds.into_iter().map(quantiles).collect();
            sample.spent += pass.spent;
        }
        Ok(())
    }

    /// A pass that wrote nothing would be the best of all, so output that is new is decompressed.
    fn prove_new_output(&mut self, announces_calls: bool) -> Result<(), FileFailure> {
        let checksums = Vec::from_iter(self.files.iter().map(Buffers::checksum));
        if checksums != self.proved_checksums {
            self.pass(Direction::Decompress, 1, announces_calls)?;
            self.proved_checksums = checksums;
        }
        Ok(())
    }

    /// Empty for any other codec, which Rust keeps from changing its input.
    fn library_input_checksums(&self, direction: Direction) -> Vec<u32> {
        let files = self.spec.library().map_or(&[][..], |_| &self.files);
        files.iter().map(|file| file.input_checksum(direction)).collect()
    }

    /// A time for each file or, if the pass is spread, one for them all.
    fn time_files(&mut self, pass: PassPlan) -> Result<Vec<Elapsed>, FileFailure> {
        let mut codecs = std::mem::take(&mut self.instances[pass.direction]);
        while codecs.len() < self.spread {
            codecs.push(self.build_all()?);
        }
        let mut times = Vec::with_capacity(self.files.len());
        if let [only] = &mut codecs[..] {
            while times.len() < self.files.len() {
                self.time_next_files(only, pass, &mut times)?;
            }
        } else {
            times.push(spread::pass(pass, &codecs, &mut self.files)?);
        }
        self.instances[pass.direction] = codecs;
        Ok(times)
    }

    /// Times the first file that has no time yet, and any others that share its CPU reading.
    fn time_next_files(
        &mut self,
        codecs: &mut Instances,
        pass: PassPlan,
        times: &mut Vec<Elapsed>,
    ) -> Result<(), FileFailure> {
        let (first, is_proof) = (times.len(), self.proved_checksums.is_empty());
        let advanced = |fraction: f64| {
            if is_proof {
                Message::Advanced(pass.direction, fraction).send();
            }
        };
        self.program.iter().for_each(|program| program.select(&self.originals[first]));

        let (stopwatch, mut in_calls, mut between) =
            (Stopwatch::start(), Duration::ZERO, Duration::ZERO);
        for index in first..self.files.len() {
            let mut wall = Duration::ZERO;
            pass.announce(Message::CallBegan(index));
            for fold in 0..codecs.len() {
                let spent = self.files[index].pass(
                    pass.direction,
                    (fold, &*codecs[fold]),
                    pass.calls,
                    &advanced,
                );
                let spent =
                    spent.map_err(|error| self.failure(pass.direction, &error).on_file(index))?;
                (wall, between) = (wall + spent.in_calls, between + spent.between);
                if self.renews_folds && fold + 1 < codecs.len() {
                    codecs[fold] = self.build(fold)?;
                }
            }
            pass.announce(Message::CallEnded);
            times.push(Elapsed { wall, ..Elapsed::default() });
            in_calls += wall;
            if in_calls >= MAX_SHARED_READING || self.program.is_some() {
                break;
            }
        }
        share_reading(stopwatch.elapsed(), between, &mut times[first..]);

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

fn unreadable(file: &Input, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::OutOfMemory => {
            Failure::new(Status::OutOfMemory, "the file does not fit in memory")
        }
        _ => Failure::transient(format!("cannot read {}: {error}", file.path.display())),
    }
}

/// Gives each of `times` its part of the CPU time and of the wait in `whole`. `own_work` is the time
/// between the calls that is known not to be a wait.
fn share_reading(whole: Elapsed, own_work: Duration, times: &mut [Elapsed]) {
    // The wait may have come between the calls, and then none of them had it.
    let between_calls =
        whole.wall.saturating_sub(own_work + times.iter().map(|time| time.wall).sum());
    if let Some(longest) = times.iter_mut().max_by_key(|time| time.wall) {
        let queued = whole.queued.saturating_sub(between_calls);
        longest.queued = Some(queued).filter(|queued| *queued < longest.wall).unwrap_or_default();
    }
    let cpu_share = match whole.wall.saturating_sub(whole.queued) {
        own if own < MIN_CPU_READING && !whole.cpu.is_zero() => 1.0,
        own => whole.cpu.div_duration_f64(own.max(MIN_CPU_READING)),
    };
    times.iter_mut().for_each(|time| time.cpu = (time.wall - time.queued).mul_f64(cpu_share));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The own and CPU microseconds of three calls, in a reading of `wall` that ran for 300.
    fn shared(calls: [u64; 3], wall: u64) -> [(u128, u128); 3] {
        let time = |micros| Elapsed { wall: Duration::from_micros(micros), ..Elapsed::default() };
        let (mut times, cpu) = (calls.map(time), time(300).wall);
        share_reading(
            Elapsed { cpu, queued: time(wall).wall - cpu, ..time(wall) },
            Duration::ZERO,
            &mut times,
        );
        times.map(|time| ((time.wall - time.queued).as_micros(), time.cpu.as_micros()))
    }

    #[test]
    fn a_wait_for_the_core_shortens_only_the_call_that_had_it() {
        assert_eq!(shared([50, 100, 3150], 3300), [(50, 50), (100, 100), (150, 150)]);
        assert_eq!(shared([50, 100, 150], 3300), [(50, 50), (100, 100), (150, 150)]);
    }
}
