//! The child's side of a job.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc;
use std::{panic, process, thread};

use ltcb_results::{Direction, Error, Status, YARDSTICK};

use super::protocol::{Job, Message, WorkerRequest};
use super::timed_codec::TimedCodec;
use super::{measure, single_call};
use crate::os;
use crate::outcome::{Failure, Outcome};
use crate::program::ProgramCodec;
use crate::spec::Registry;

pub fn serve(registry: &Registry) -> io::Result<()> {
    os::use_one_heap();
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let request: WorkerRequest = serde_json::from_str(&line)?;

    // The supervisor keeps our standard input open. If that ends it was killed, and we clean up.
    let scratch = request.scratch.clone();
    let (sender, later_requests) = mpsc::channel::<String>();
    thread::Builder::new().stack_size(256 << 10).spawn(move || {
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        clean_up_and_exit(scratch.as_deref().map(Path::new))
    })?;
    panic::set_hook(Box::new(|panic| {
        let reason = panic.to_string().replace('\n', " ");
        send_outcome(Err(Failure::new(Status::Failed, reason)));
    }));

    send_outcome(run(registry, &request));
    for line in later_requests {
        send_outcome(run(registry, &serde_json::from_str(&line)?));
    }
    // Wait to be ended. Exiting here would race the clean-up above if the supervisor has died.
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

fn send_outcome(outcome: Outcome) {
    Message::Done(Box::new(outcome)).send();
}

fn run(registry: &Registry, WorkerRequest { job, scratch }: &WorkerRequest) -> Outcome {
    let cannot_build = |error: Error| Failure::new(Status::Failed, error.to_string());
    check_program_is_unchanged(job)?;

    let program = job.spec.program().zip(scratch.as_ref());
    let program =
        program.map(|(program, scratch)| ProgramCodec::new(program.clone(), scratch.into()));
    let last_stage = program.clone().map(|program| Box::new(program) as _);
    let codec = registry.build_with_program(&job.spec, last_stage).map_err(cannot_build)?;
    if let Some(call) = &job.single_call {
        let scratch = scratch.as_deref().map(Path::new);
        return single_call::run(call, &*codec, program.as_ref(), &load(job)?, scratch);
    }
    let limit = codec.input_limit();
    if job.bytes.min(job.settings.block_size.unwrap_or(u64::MAX)) > limit {
        let error = ltcb_codec::Error::InputTooLarge { limit };
        return Err(Failure::of_call(Direction::Compress, &error, None));
    }
    let input = load(job)?;
    let codec = TimedCodec::new(codec, program, &input, &job.settings);

    let yardstick = job.beside_yardstick.then(|| registry.build(&registry.parse_one(YARDSTICK)?));
    let yardstick = yardstick.transpose().map_err(cannot_build)?;
    // A slow yardstick must not make the codec's row a timeout.
    let mut no_timeout = job.settings.clone();
    no_timeout.timeout_seconds = None;
    let yardstick = yardstick.map(|codec| TimedCodec::new(codec, None, &input, &no_timeout));

    let outcome = measure::measure(job, codec, yardstick);
    check_program_is_unchanged(job)?;
    outcome
}

fn check_program_is_unchanged(job: &Job) -> Result<(), Failure> {
    match job.spec.program().and_then(|program| program.changed_file()) {
        Some(path) => Err(changed(path)),
        None => Ok(()),
    }
}

/// Reads the input, and makes sure that it is still what the plan verified.
fn load(job: &Job) -> Result<Vec<u8>, Failure> {
    let path = Path::new(&job.path);
    let mut input = Vec::new();
    // One byte more than is expected shows a file that has grown.
    let most = job.bytes.saturating_add(1);
    if !usize::try_from(most).is_ok_and(|most| input.try_reserve_exact(most).is_ok()) {
        return Err(Failure::new(Status::OutOfMemory, "the file does not fit in memory"));
    }
    File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut input))
        .map_err(|error| Failure::transient(format!("cannot read {}: {error}", path.display())))?;
    if ltcb_corpus::sha256_hex(&input) != job.sha256 {
        return Err(changed(path));
    }
    Ok(input)
}

fn changed(path: &Path) -> Failure {
    Failure::transient(format!("{} changed during the run", path.display()))
}
