//! The parent's side of a job: start the worker, hold it to its limits, and leave nothing behind.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_results::{Error, Result, Status};

use super::protocol::{Job, Message, ROLE, WorkerRequest};
use crate::os;
use crate::outcome::{Cause, Failure, Outcome};

/// How often limits are checked. Waking more often would disturb the timing.
const TICK: Duration = Duration::from_millis(50);
const TICK_WITH_MEMORY_LIMIT: Duration = Duration::from_millis(10);
const LONGEST_LINE: u64 = 1 << 20;
/// What Rust prints before it aborts on a failed allocation. It leaves no other sign of the cause.
const ALLOCATION_FAILED: &str = "memory allocation of";

/// Asked many times a second, from any thread, whether to give the job up.
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Measures `job`. Fails only if no worker can be started, or it should stop.
pub fn supervise(job: &Job, should_stop: ShouldStop<'_>) -> Result<Outcome> {
    let scratch = job.spec.program().map(|_| tempfile::Builder::new().prefix("ltcb-").tempdir());
    let scratch = scratch.transpose().map_err(Error::io("make a temporary folder"))?;
    let request =
        WorkerRequest { job: job.clone(), scratch: scratch.as_ref().map(|dir| dir.path().into()) };

    let oom_kills = os::oom_kills();
    let mut worker = Worker::start(&request).map_err(Error::io("start a process for a job"))?;
    let outcome = match worker.watch(job, should_stop)? {
        WatchOutcome::Answered(outcome) => *outcome,
        WatchOutcome::OverLimit(failure) => Err(failure),
        WatchOutcome::Died { last_line } => Err(worker.crash(&last_line)),
    };
    Ok(match outcome {
        Ok(measurement) => {
            // A peak can come and go between two checks.
            let peak = measurement.compress_peak_bytes.max(measurement.decompress_peak_bytes);
            Failure::if_over_memory_limit(&job.settings, peak.unwrap_or(0))
                .map_or(Ok(measurement), Err)
        }
        Err(failure) if failure.cause == Cause::Killed && os::oom_kills() > oom_kills => {
            let reason = "the kernel killed it when the machine ran out of memory".into();
            Err(Failure { status: Status::OutOfMemory, reason, ..failure })
        }
        Err(failure) => Err(failure),
    })
}

/// How watching a worker ended.
pub(super) enum WatchOutcome {
    /// It sent the job's outcome.
    Answered(Box<Outcome>),
    /// It is still running, but has gone over the timeout or the memory limit.
    OverLimit(Failure),
    /// It ended with no answer.
    Died { last_line: String },
}

/// A running worker. Dropping it ends it and all that it started.
pub(super) struct Worker {
    child: Child,
    /// Its standard output and standard error.
    lines: Receiver<String>,
    runs_program: bool,
    ended: bool,
}

impl Worker {
    pub fn start(request: &WorkerRequest) -> io::Result<Self> {
        let (output, output_writer) = io::pipe()?;
        let mut command = os::this_program()?;
        command.arg(ROLE).stdin(Stdio::piped());
        command.stdout(output_writer.try_clone()?).stderr(output_writer);
        os::lead_group(&mut command);
        if let Some(scratch) = &request.scratch
            && request.job.single_call.as_ref().is_some_and(|call| call.sandbox.is_some())
        {
            // Even with no Landlock, a call then cannot find what an earlier one left in these.
            command.envs(["HOME", "TMPDIR", "TMP", "TEMP"].map(|name| (name, scratch)));
        }

        let (sender, lines) = mpsc::sync_channel(64);
        let runs_program = request.scratch.is_some();
        let mut worker = Self { child: command.spawn()?, lines, runs_program, ended: false };
        thread::Builder::new().spawn(move || forward_lines(output, &sender))?;
        worker.send(request)?;
        Ok(worker)
    }

    pub fn send(&mut self, request: &WorkerRequest) -> io::Result<()> {
        let mut line = serde_json::to_vec(request)?;
        line.push(b'\n');
        if let Some(stdin) = &mut self.child.stdin {
            // A worker that has died already is noticed by `watch`.
            let _ = stdin.write_all(&line);
        }
        Ok(())
    }

    /// Waits for the job to end, and checks its limits meanwhile.
    pub fn watch(&self, job: &Job, should_stop: ShouldStop<'_>) -> Result<WatchOutcome> {
        let tick = if job.settings.memory_limit.is_some() { TICK_WITH_MEMORY_LIMIT } else { TICK };
        let mut pass_began = None;
        let mut last_line = String::new();
        let mut last_check = Instant::now();
        loop {
            let received = self.lines.recv_timeout(tick);
            if should_stop() {
                return Err(Error::Interrupted);
            }
            match received {
                Ok(line) => match Message::parse(&line) {
                    Some(Message::PassBegan) => pass_began = Some(Instant::now()),
                    Some(Message::PassEnded) => pass_began = None,
                    Some(Message::Done(outcome)) => return Ok(WatchOutcome::Answered(outcome)),
                    None if is_backtrace(&line) => continue,
                    None => last_line = line,
                },
                Err(RecvTimeoutError::Disconnected) => return Ok(WatchOutcome::Died { last_line }),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if last_check.elapsed() >= tick {
                last_check = Instant::now();
                if let Some(failure) = self.exceeded_limit(job, pass_began) {
                    return Ok(WatchOutcome::OverLimit(failure));
                }
            }
        }
    }

    fn exceeded_limit(&self, job: &Job, pass_began: Option<Instant>) -> Option<Failure> {
        if let Some(began) = pass_began
            && let Some(failure) = Failure::if_over_timeout(&job.settings, began.elapsed())
        {
            return Some(failure);
        }
        // Reading `/proc` takes time, so it is done only for a limit.
        job.settings.memory_limit?;
        Failure::if_over_memory_limit(&job.settings, self.resident_bytes(job))
    }

    /// The worker's memory or, if that is more, all of the program's processes together.
    fn resident_bytes(&self, job: &Job) -> u64 {
        let worker = self.child.id();
        let own = os::resident_bytes(worker).filter(|_| !job.spec.is_lone_program());
        let launchers = os::children(worker);
        let program =
            launchers.into_iter().flat_map(os::descendants).filter_map(os::resident_bytes);
        own.unwrap_or(0).max(program.sum())
    }

    fn crash(&mut self, last_line: &str) -> Failure {
        let status = match self.end() {
            Ok(status) => status,
            Err(error) => return Failure::transient(format!("its process was lost: {error}")),
        };
        let last_line = last_line.trim();
        if os::was_aborted(status) && last_line.starts_with(ALLOCATION_FAILED) {
            return Failure::new(Status::OutOfMemory, last_line);
        }
        let colon = if last_line.is_empty() { "" } else { ": " };
        let reason = format!("crashed with {status}{colon}{last_line:.400}");
        Failure { status: Status::Failed, reason, cause: os::cause_of_exit(status) }
    }

    /// Kills before it waits: until then the worker's number cannot pass to another process.
    fn end(&mut self) -> io::Result<ExitStatus> {
        if !std::mem::replace(&mut self.ended, true) {
            let worker = self.child.id();
            let others = if self.runs_program { os::descendants(worker) } else { Vec::new() };
            os::kill_group(worker, &others);
            self.child.kill()?;
        }
        self.child.wait()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// Whether a line is blank, or only elaborates on the one that named the cause.
fn is_backtrace(line: &str) -> bool {
    line.trim().is_empty()
        || ["  ", "note: ", "stack backtrace"].iter().any(|s| line.starts_with(s))
}

fn forward_lines(output: PipeReader, lines: &SyncSender<String>) {
    let mut output = BufReader::new(output);
    let mut line = Vec::new();
    while output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|n| n > 0) {
        if lines.send(String::from_utf8_lossy(&line).into_owned()).is_err() {
            break;
        }
        line.clear();
    }
}
