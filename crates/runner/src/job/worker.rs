//! The child's side: it answers requests until it is ended.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{panic, process, thread};

use ltcb_corpus::Input;
use ltcb_results::{Direction, Settings, Status};

use super::buffers::{Buffers, make};
use super::pauses::PauseWatch;
use super::proof;
use super::protocol::{Job, Load, Message, Reply, Request, SingleCall, Turn};
use super::timed_codec::{Context, TimedCodec};
use super::turn::Sampler;
use crate::messages::Cutting;
use crate::outcome::{Failure, FileFailure, Measurement};
use crate::program::Program;
use crate::spec::{Registry, Spec};
use crate::{count, library, os};

pub fn serve(
    registry: &Registry,
    scratch: Option<PathBuf>,
    watches_pauses: bool,
) -> io::Result<()> {
    os::use_one_heap();
    os::continue_when_orphaned();
    if scratch.is_some() {
        // The kernel hangs up on a stopped worker whose supervisor has died, before it can clean up.
        os::survive_hang_up()?;
    }
    let pauses = PauseWatch::new()?;
    if watches_pauses {
        pauses.start()?;
    }

    // The supervisor keeps our standard input open. If that ends it was killed, and we clean up.
    let (sender, requests) = mpsc::channel::<String>();
    let to_remove = scratch.clone();
    thread::Builder::new().stack_size(256 << 10).spawn(move || {
        os::leave_continuing_to_other_threads();
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        clean_up_and_exit(to_remove.as_deref())
    })?;
    panic::set_hook(Box::new(|panic| {
        let reason = panic.to_string().replace('\n', " ");
        send(Reply::Failed(Failure::new(Status::Failed, reason).into()));
    }));

    let context = Context { registry, scratch: scratch.as_deref(), pauses: &pauses };
    let mut state = State { context, codec: None, samplers: None };
    for line in requests {
        send(state.answer(serde_json::from_str(&line)?).unwrap_or_else(Reply::Failed));
    }
    // Wait to be ended. Exiting here would race the clean-up above.
    loop {
        thread::park();
    }
}

fn clean_up_and_exit(scratch: Option<&Path>) -> ! {
    let me = process::id();
    for process in os::descendants(me) {
        os::kill_group(process, &[process]);
    }
    if let Some(scratch) = scratch {
        let _ = fs::remove_dir_all(scratch);
    }
    os::kill_group(me, &[]);
    process::exit(1)
}

fn send(reply: Reply) {
    Message::Reply(Box::new(reply)).send();
}

struct State<'a> {
    context: Context<'a>,
    /// From the last proof or load.
    codec: Option<TimedCodec<'a>>,
    /// For compressing and decompressing, from the first turn on.
    samplers: Option<[Sampler; 2]>,
}

impl<'a> State<'a> {
    fn open(&self, spec: Spec, settings: Settings) -> Result<TimedCodec<'a>, Failure> {
        check_program_is_unchanged(&spec)?;
        match spec.resource().filter(|file| file.has_changed()) {
            Some(file) => Err(Failure::of_change(file.path())),
            None => Ok(TimedCodec::new(self.context, spec, settings)),
        }
    }

    fn answer(&mut self, request: Request) -> Result<Reply, FileFailure> {
        match request {
            Request::Job(job) => self.run(*job),
            Request::NextFile(file) => self.prove(&file, true),
            Request::Load(load) => self.load(*load),
            Request::Turn(turn) => self.take_turn(turn),
            Request::Describe(path, keys) => {
                Ok(Reply::Described(library::describe(path.as_ref(), &keys)))
            }
            Request::Export(path) => self.export(path.as_ref()),
            Request::Restore(job, path) => self.restore(*job, path.as_ref()),
            Request::Count(job, folder) => self.count(*job, folder.as_ref()),
        }
    }

    fn run(&mut self, job: Job) -> Result<Reply, FileFailure> {
        self.codec = None;
        let codec = self.open(job.spec, job.settings)?;
        if let Some(call) = &job.single_call {
            self.call_once(call, &codec, &job.file)?;
            return Ok(Reply::Measured(Measurement::default()));
        }
        self.codec = Some(codec);
        self.prove(&job.file, job.shares_worker)
    }

    fn prove(&mut self, file: &Input, shares_worker: bool) -> Result<Reply, FileFailure> {
        let codec = self.codec.as_mut().ok_or_else(|| Failure::transient("no codec is open"))?;
        let (limit, cutting) = (codec.input_limit()?, Cutting::of(file, &codec.settings));
        let is_known_to_be_over = !cutting.at_lines
            && !file.lists_messages
            && file.bytes.min(cutting.block_size.unwrap_or(u64::MAX)) > limit;
        codec.clear_files();
        if is_known_to_be_over || codec.add_file(file, true)?.longest_message() > limit {
            let error = ltcb_codec::Error::InputTooLarge { limit };
            return Err(Failure::of_call(Direction::Compress, &error, None).into());
        }
        let outcome = proof::prove(codec, shares_worker);
        check_program_is_unchanged(&codec.spec)?;
        Ok(Reply::Measured(outcome?))
    }

    fn call_once(&self, call: &SingleCall, of: &TimedCodec, file: &Input) -> Result<(), Failure> {
        let transient = |error: io::Error| Failure::transient(error.to_string());
        let (codec, input, mut output) = (of.build(0)?, of.read(file)?, Vec::new());
        let mut file = File::create(&call.output).map_err(transient)?;
        if let Some(sandbox) = &call.sandbox {
            sandbox.enter(self.context.scratch).map_err(transient)?;
        }
        Message::CallBegan(0).send();
        let (direction, called) = match call.restore_limit {
            Some(limit) => (Direction::Decompress, codec.decompress(&input, &mut output, limit)),
            None => (Direction::Compress, codec.compress(&input, &mut output)),
        };
        Message::CallEnded.send();
        called.map_err(|error| of.failure(direction, &error))?;
        file.write_all(&output).map_err(transient)
    }

    fn load(&mut self, request: Load) -> Result<Reply, FileFailure> {
        let Load { files, checksums, threads, spec, settings } = request;
        let codec = self.codec.insert(self.open(spec, settings)?.spread_over(threads));
        codec.proved_checksums = checksums;
        for (index, file) in files.iter().enumerate() {
            codec.add_file(file, true).map_err(|failure| failure.on_file(index))?;
        }
        Ok(Reply::Done)
    }

    fn export(&self, path: &Path) -> Result<Reply, FileFailure> {
        let write = || {
            let mut output = BufWriter::new(File::create(path)?);
            let mut files = self.codec.iter().flat_map(|codec| &codec.files);
            files.try_for_each(|file| file.export(&mut output)).and_then(|()| output.flush())
        };
        let unwritten =
            |error| Failure::transient(format!("cannot write a temporary file: {error}"));
        Ok(write().map(|()| Reply::Done).map_err(unwritten)?)
    }

    fn restore(&self, job: Job, exported: &Path) -> Result<Reply, FileFailure> {
        let mut codec = self.open(job.spec, job.settings)?;
        let file = codec.add_file(&job.file, false)?;
        let imported = fs::read(exported).ok().and_then(|bytes| file.import(&bytes));
        imported.ok_or_else(|| Failure::transient("cannot read a temporary file back"))?;
        file.map_restored()?;
        codec.pass(Direction::Decompress, 1, true)?;
        Ok(Reply::Done)
    }

    fn count(&self, job: Job, folder: &Path) -> Result<Reply, FileFailure> {
        let mut codec = self.open(job.spec, job.settings)?;
        let uncounted = |error| Failure::transient(format!("cannot count: {error}"));
        let mut instructions = [0; 2];
        if let Some(program) = &mut codec.program {
            program.wrapper = count::program_wrapper(folder);
            codec.add_file(&job.file, true)?.map_restored()?;
            for direction in Direction::BOTH {
                codec.pass(direction, 1, false)?;
                instructions[direction] = count::of_processes(folder).map_err(uncounted)?;
            }
            return Ok(Reply::Counted(instructions));
        }
        os::keep_freed_memory();
        codec.add_file(&job.file, false)?.map_restored()?;
        for direction in Direction::BOTH {
            let mut folds =
                Vec::from_iter(codec.build_all()?.into_iter().map(|one| (one, Vec::new())));
            let calls = codec.files[0].calls(direction);
            calls.into_iter().for_each(|(fold, call)| folds[fold].1.push(call));
            let mut pass =
                || folds.iter_mut().try_for_each(|(one, calls)| make(direction, &**one, calls, 1));
            // As in a timed pass, what the codec keeps between calls is set up already.
            let first = pass();
            let (second, counted) = count::of_calls(folder, pass).map_err(uncounted)?;
            first.and(second).map_err(|error| Failure::of_call(direction, &error, None))?;
            instructions[direction] = counted;
        }
        codec.files[0].check()?;
        Ok(Reply::Counted(instructions))
    }

    fn take_turn(&mut self, turn: Turn) -> Result<Reply, FileFailure> {
        let codec = self.codec.as_mut().ok_or_else(|| Failure::transient("no file is loaded"))?;
        check_program_is_unchanged(&codec.spec)?;
        if self.samplers.is_none() {
            os::keep_freed_memory();
            codec.files.iter_mut().try_for_each(Buffers::map_compressed)?;
            codec.files.iter_mut().try_for_each(Buffers::map_restored)?;
        }
        let samplers = self.samplers.get_or_insert_with(|| [Sampler::new(), Sampler::new()]);
        let statistic = codec.settings.statistic.unwrap_or_default();
        let mut sample = |way: Direction| {
            let Some(effort) = turn.efforts[way] else { return Ok(None) };
            let pass = |calls| codec.pass(way, calls, turn.announces_calls);
            let mut sample = samplers[way].sample(effort, statistic, pass)?;
            codec.add_single_calls(way, &mut sample, turn.announces_calls).map(|()| Some(sample))
        };
        let reply = sample(Direction::Compress)
            .and_then(|first| Ok(Reply::Sampled([first, sample(Direction::Decompress)?])));
        check_program_is_unchanged(&codec.spec)?;
        reply.map_err(|mut fault: FileFailure| {
            if codec.spec.library().is_some() && !fault.failure.is_transient() {
                fault.failure.reason += proof::ON_A_LATER_CALL;
            }
            fault
        })
    }
}

fn check_program_is_unchanged(spec: &Spec) -> Result<(), Failure> {
    let Some(path) = spec.program().and_then(Program::changed_file) else { return Ok(()) };
    let mut failure = Failure::of_change(path);
    failure.reason += ", and counts as part of the program; write a log with `>>`";
    Err(failure)
}
