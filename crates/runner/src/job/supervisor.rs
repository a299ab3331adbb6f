//! The parent's side of a job: start the worker, hold it to its limits, and leave nothing behind.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_codec::format_size;

use super::{Failure, Job, MARK, Message, Order, Outcome, ROLE};
use crate::{Error, Result, Status, os};

/// How often limits are checked. Waking more often would disturb the timing.
const TICK: Duration = Duration::from_millis(50);
const TICK_WITH_MEMORY_LIMIT: Duration = Duration::from_millis(10);
const LONGEST_LINE: u64 = 1 << 20;
/// What a shutdown, a scheduler, a person or a limit on file sizes ends a process with.
const SIGNALS_FROM_OUTSIDE: [&str; 5] = ["SIGHUP", "SIGINT", "SIGKILL", "SIGTERM", "SIGXFSZ"];

/// Measures `job`. Fails only if no worker can be started, or `stop` is raised.
pub fn supervise(job: &Job, stop: &AtomicBool) -> Result<Outcome> {
    let scratch = job.spec.program().map(|_| tempfile::Builder::new().prefix("ltcb-").tempdir());
    let scratch = scratch.transpose().map_err(Error::io("make a temporary folder"))?;
    let order = Order { job: job.clone(), scratch: scratch.as_ref().map(|dir| dir.path().into()) };

    let oom_kills = os::oom_kills();
    let mut worker = Worker::start(&order).map_err(Error::io("start a process for a job"))?;
    let outcome =
        worker.watch(job, stop)?.unwrap_or_else(|last_line| Err(worker.crash(&last_line)));
    Ok(match outcome {
        Ok(figures) => {
            // A peak can come and go between two looks.
            let peak = figures.compress_peak_bytes.max(figures.decompress_peak_bytes);
            over_memory_limit(job, peak.unwrap_or(0)).map_or(Ok(figures), Err)
        }
        Err(failure) if failure.reason.contains("SIGKILL") && os::oom_kills() > oom_kills => {
            let reason = "the kernel killed it when the machine ran out of memory";
            Err(Failure { status: Status::OutOfMemory, ..Failure::of_circumstance(reason) })
        }
        Err(failure) if SIGNALS_FROM_OUTSIDE.iter().any(|name| failure.reason.contains(name)) => {
            Err(Failure { retry: true, ..failure })
        }
        Err(failure) => Err(failure),
    })
}

/// Everything that `process` has started, and so on down.
pub fn descendants(process: u32) -> Vec<u32> {
    let mut found = os::children(process);
    let mut next = 0;
    while let Some(&child) = found.get(next) {
        found.extend(os::children(child));
        next += 1;
    }
    found
}

pub(super) fn over_memory_limit(job: &Job, bytes: u64) -> Option<Failure> {
    let limit = job.settings.memory_limit.filter(|limit| bytes > *limit)?;
    let reason = format!("it needed more than the memory limit of {}", format_size(limit));
    Some(Failure::new(Status::OutOfMemory, reason))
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
    pub fn start(order: &Order) -> io::Result<Self> {
        let (output, output_writer) = io::pipe()?;
        let mut command = os::this_program()?;
        command.arg(ROLE).stdin(Stdio::piped());
        command.stdout(output_writer.try_clone()?).stderr(output_writer);
        os::lead_group(&mut command);
        if let Some(scratch) = &order.scratch
            && order.job.errand.as_ref().is_some_and(|errand| errand.enclosure.is_some())
        {
            // Even with no Landlock, what an earlier call left in these is then out of sight.
            command.envs(["HOME", "TMPDIR", "TMP", "TEMP"].map(|name| (name, scratch)));
        }

        let (sender, lines) = mpsc::sync_channel(64);
        let runs_program = order.scratch.is_some();
        let mut worker = Self { child: command.spawn()?, lines, runs_program, ended: false };
        thread::Builder::new().spawn(move || forward_lines(output, &sender))?;
        worker.send(order)?;
        Ok(worker)
    }

    pub fn send(&mut self, order: &Order) -> io::Result<()> {
        let mut line = serde_json::to_vec(order)?;
        line.push(b'\n');
        if let Some(stdin) = &mut self.child.stdin {
            // A worker that has died already is found out by `watch`.
            let _ = stdin.write_all(&line);
        }
        Ok(())
    }

    /// Waits for the outcome. If the worker dies without one, gives the last thing it printed.
    pub fn watch(
        &self,
        job: &Job,
        stop: &AtomicBool,
    ) -> Result<std::result::Result<Outcome, String>> {
        let settings = &job.settings;
        let tick = if settings.memory_limit.is_some() { TICK_WITH_MEMORY_LIMIT } else { TICK };
        let mut pass_began = None;
        let mut last_words = String::new();
        let mut last_look = Instant::now();
        loop {
            let received = self.lines.recv_timeout(tick);
            if stop.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            match received {
                Ok(line) => match line.strip_prefix(MARK).map(serde_json::from_str) {
                    Some(Ok(Message::PassBegan)) => pass_began = Some(Instant::now()),
                    Some(Ok(Message::PassEnded)) => pass_began = None,
                    Some(Ok(Message::Done(outcome))) => return Ok(Ok(*outcome)),
                    _ if is_backtrace(&line) => continue,
                    _ => last_words = line,
                },
                Err(RecvTimeoutError::Disconnected) => return Ok(Err(last_words)),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if last_look.elapsed() >= tick {
                last_look = Instant::now();
                let late = pass_began.and_then(|began| Failure::if_late(settings, began.elapsed()));
                let large = || {
                    settings.memory_limit?;
                    over_memory_limit(job, self.resident_bytes(job))
                };
                if let Some(failure) = late.or_else(large) {
                    return Ok(Ok(Err(failure)));
                }
            }
        }
    }

    /// The worker's memory or, if that is more, all of the program's processes together.
    fn resident_bytes(&self, job: &Job) -> u64 {
        let worker = self.child.id();
        let own = os::resident_bytes(worker).filter(|_| !job.spec.is_lone_program());
        let launchers = os::children(worker);
        let program = launchers.into_iter().flat_map(descendants).filter_map(os::resident_bytes);
        own.unwrap_or(0).max(program.sum())
    }

    fn crash(&mut self, last_words: &str) -> Failure {
        let ending = self.end().unwrap_or_else(|error| error.to_string());
        let last_words = last_words.trim();
        // What Rust prints before it aborts on a failed allocation.
        if last_words.starts_with("memory allocation of") {
            return Failure::new(Status::OutOfMemory, last_words);
        }
        let colon = if last_words.is_empty() { "" } else { ": " };
        Failure::new(Status::Failed, format!("crashed with {ending}{colon}{last_words:.400}"))
    }

    /// Kills before it waits: until then the worker's number cannot pass to another process.
    fn end(&mut self) -> io::Result<String> {
        if !std::mem::replace(&mut self.ended, true) {
            let worker = self.child.id();
            let strays = if self.runs_program { descendants(worker) } else { Vec::new() };
            os::kill_group(worker, &strays);
            self.child.kill()?;
        }
        Ok(self.child.wait()?.to_string())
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
