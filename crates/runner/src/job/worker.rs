//! The child's side of a job.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc;
use std::{panic, process, thread};

use super::subject::{Direction, Subject, failure};
use super::{Failure, Job, MARK, Message, Order, Outcome, measure, supervisor};
use crate::program::ProgramCodec;
use crate::{Registry, Settings, Status, YARDSTICK, os};

pub fn serve(registry: &Registry) -> io::Result<()> {
    os::use_one_heap();
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;

    // The supervisor keeps our standard input open. If that ends it was killed, and we clean up.
    let scratch = order.scratch.clone();
    let (sender, later_orders) = mpsc::channel::<String>();
    thread::Builder::new().stack_size(256 << 10).spawn(move || {
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        abandon(scratch.as_deref().map(Path::new))
    })?;
    panic::set_hook(Box::new(|panic| {
        let reason = panic.to_string().replace('\n', " ");
        send(&Message::Done(Box::new(Err(Failure::new(Status::Failed, reason)))));
    }));

    send(&Message::Done(Box::new(run(registry, &order))));
    for line in later_orders {
        send(&Message::Done(Box::new(run(registry, &serde_json::from_str(&line)?))));
    }
    // Wait to be ended. Exiting here would race the clean-up above if the supervisor has died.
    loop {
        thread::park();
    }
}

fn abandon(scratch: Option<&Path>) -> ! {
    let me = process::id();
    for process in supervisor::descendants(me) {
        os::kill_group(process, &[process]);
    }
    if let Some(scratch) = scratch {
        let _ = fs::remove_dir_all(scratch);
    }
    os::kill_group(me, &[]);
    process::exit(1)
}

pub fn send(message: &Message) {
    if let Ok(json) = serde_json::to_string(message) {
        // If this fails the supervisor has gone, which the watching thread sees too.
        let _ = io::stdout().write_all(format!("\n{MARK}{json}\n").as_bytes());
    }
}

fn run(registry: &Registry, Order { job, scratch }: &Order) -> Outcome {
    let unbuilt = |error: crate::Error| Failure::new(Status::Failed, error.to_string());
    let unchanged = || match job.spec.program().and_then(|program| program.changed_file()) {
        Some(path) => Err(changed(path)),
        None => Ok(()),
    };
    unchanged()?;

    let program = job.spec.program().zip(scratch.as_ref());
    let program =
        program.map(|(program, scratch)| ProgramCodec::new(program.clone(), scratch.into()));
    let last_stage = program.clone().map(|program| Box::new(program) as _);
    let codec = registry.build_around(&job.spec, last_stage).map_err(unbuilt)?;
    if let Some(errand) = &job.errand {
        return errand.run(&*codec, &load(job)?, scratch.as_deref().map(Path::new));
    }
    let limit = codec.input_limit();
    if job.bytes.min(job.settings.block_size.unwrap_or(u64::MAX)) > limit {
        return Err(failure(Direction::Compress, &ltcb_codec::Error::InputTooLarge { limit }));
    }
    let input = load(job)?;
    let subject = Subject::new(codec, program, &input, &job.settings);

    let yardstick = job.beside_yardstick.then(|| registry.build(&registry.parse_one(YARDSTICK)?));
    let yardstick = yardstick.transpose().map_err(unbuilt)?;
    // A codec that beats the timeout must not fail because the yardstick does not.
    let untimed = Settings { timeout_seconds: None, ..job.settings.clone() };
    let yardstick = yardstick.map(|codec| Subject::new(codec, None, &input, &untimed));

    let outcome = measure::measure(job, subject, yardstick);
    unchanged()?;
    outcome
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
    File::open(path).and_then(|file| file.take(most).read_to_end(&mut input)).map_err(|error| {
        Failure::of_circumstance(format!("cannot read {}: {error}", path.display()))
    })?;
    if ltcb_corpus::sha256_hex(&input) != job.sha256 {
        return Err(changed(path));
    }
    Ok(input)
}

fn changed(path: &Path) -> Failure {
    Failure::of_circumstance(format!("{} changed during the run", path.display()))
}
