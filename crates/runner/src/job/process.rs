//! The parent's side of a worker: start it, hold it to its limits, and leave nothing behind.

use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_results::{Direction, Settings, Status};
use tempfile::TempDir;

use super::failure_cause::MachineWatch;
use super::protocol::{COUNTED_ROLE, Message, ROLE, Reply, Request};
use super::suspension;
use crate::error::{Error, Result};
use crate::outcome::{Failure, FileFailure};
use crate::spec::Spec;
use crate::{count, os};

/// How often limits are checked. Waking more often would disturb the timing.
const TICK: Duration = Duration::from_millis(50);
const TICK_WITH_MEMORY_LIMIT: Duration = Duration::from_millis(10);
/// A longer wait than this means that the whole run was stopped, which no timeout counts.
const MAX_WAIT: Duration = Duration::from_millis(150);
const START: &str = "start a process for a job";
const MAX_LINE: u64 = 4 << 20;
/// What Rust prints before it aborts on a failed allocation. It leaves no other sign of the cause.
const ALLOCATION_FAILED: &str = "memory allocation of";

/// Asked many times a second, from any thread, whether to give the job up.
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What a worker is held to while it works on a request.
pub struct Limits<'a> {
    pub settings: &'a Settings,
    /// What the worker holds for the harness's sake, which the memory limit does not count.
    pub own_bytes: u64,
    /// For a request whose calls are not announced: how long it may run before the timeout does.
    pub usual_time: Option<Duration>,
}

/// Hears how far a proof has got, as a fraction.
pub type Advanced<'a> = &'a dyn Fn(Direction, f64);

/// A running worker. Dropping it ends it and all that it started.
pub struct Worker {
    child: Child,
    /// Its standard output and standard error.
    lines: Receiver<String>,
    /// The folder of its external program, if it has one. It is removed after the worker has ended.
    scratch: Option<TempDir>,
    is_lone_program: bool,
    machine: MachineWatch,
    is_waiting: bool,
    ended: bool,
}

impl Worker {
    /// A worker for `spec`. One for a built-in codec can serve any other too.
    pub fn start(spec: &Spec, is_confined: bool) -> Result<Self> {
        let scratch = spec.program().map(|_| temporary_folder()).transpose()?;
        let command = os::this_program().map_err(Error::io(START))?;
        Self::spawn(command, ROLE, spec.is_lone_program(), scratch, is_confined)
    }

    pub fn for_codecs_in_memory() -> Result<Self> {
        Self::spawn(os::this_program().map_err(Error::io(START))?, ROLE, false, None, false)
    }

    /// A worker for codecs in memory, under Callgrind, which writes to `folder`.
    pub fn counted(folder: &Path) -> Result<Self> {
        Self::spawn(count::worker_command(folder), COUNTED_ROLE, false, None, false)
    }

    fn spawn(
        mut command: Command,
        role: &str,
        is_lone_program: bool,
        scratch: Option<TempDir>,
        is_confined: bool,
    ) -> Result<Self> {
        let (output, writer) = io::pipe().map_err(Error::io(START))?;
        let folder = scratch.as_ref().map(TempDir::path);
        command.arg(role).args(folder).stdin(Stdio::piped());
        command.stdout(writer.try_clone().map_err(Error::io(START))?).stderr(writer);
        os::lead_group(&mut command);
        if let Some(folder) = folder.filter(|_| is_confined) {
            // Even with no Landlock, a call then cannot find what an earlier one left in these.
            command.envs(["HOME", "TMPDIR", "TMP", "TEMP"].map(|name| (name, folder)));
        }

        let (sender, lines) = mpsc::sync_channel(64);
        let worker = Self {
            machine: MachineWatch::new(),
            child: suspension::spawn(&mut command).map_err(Error::io(START))?,
            lines,
            scratch,
            is_lone_program,
            is_waiting: false,
            ended: false,
        };
        let reader = thread::Builder::new().spawn(move || forward_lines(output, &sender));
        reader.map(|_| worker).map_err(Error::io(START))
    }

    /// Stops it and all that it started until the next request, so that it takes no processor from
    /// the job whose turn it is.
    pub fn wait(&mut self) {
        if !self.ended && !std::mem::replace(&mut self.is_waiting, true) {
            suspension::suspend(self.child.id());
        }
    }

    /// Waits for the reply to `request`, and checks `limits` meanwhile. A crash or a broken limit is
    /// a [`Reply::Failed`] too, after which the worker is of no more use.
    pub fn ask(
        &mut self,
        request: &Request,
        limits: &Limits<'_>,
        should_stop: ShouldStop<'_>,
    ) -> Result<Reply> {
        self.ask_with_progress(request, limits, should_stop, &|_, _| ())
    }

    pub fn ask_with_progress(
        &mut self,
        request: &Request,
        limits: &Limits<'_>,
        should_stop: ShouldStop<'_>,
        advanced: Advanced<'_>,
    ) -> Result<Reply> {
        if std::mem::take(&mut self.is_waiting) {
            suspension::resume(self.child.id());
        }
        let line = serde_json::to_string(request).map_err(io::Error::from);
        let line = line.map_err(Error::io("send a job to its process"))? + "\n";
        // A worker that has died already is noticed below.
        let _ = self.child.stdin.as_mut().map(|stdin| stdin.write_all(line.as_bytes()));

        let has_memory_limit = limits.settings.memory_limit.is_some();
        let tick = if has_memory_limit { TICK_WITH_MEMORY_LIMIT } else { TICK };
        let (mut file, mut last_line) = (None, String::new());
        // This clock stands still while the process is stopped.
        let (mut now, mut last_reading) = (Duration::ZERO, Instant::now());
        let mut last_check = Duration::ZERO;
        let mut timeout_starts = limits.usual_time;
        loop {
            let received = self.lines.recv_timeout(tick);
            if should_stop() {
                return Err(Error::Interrupted);
            }
            now += std::mem::replace(&mut last_reading, Instant::now()).elapsed().min(MAX_WAIT);
            match received {
                Ok(line) => match Message::parse(&line) {
                    Some(Message::CallBegan(on)) => (file, timeout_starts) = (Some(on), Some(now)),
                    Some(Message::CallEnded) => timeout_starts = None,
                    Some(Message::Advanced(direction, fraction)) => advanced(direction, fraction),
                    Some(Message::Reply(reply)) => return Ok(self.explained(*reply, file, limits)),
                    None if is_backtrace(&line) => continue,
                    None => last_line = line,
                },
                Err(RecvTimeoutError::Disconnected) => {
                    let crash = Reply::Failed(self.crash(&last_line).into());
                    return Ok(self.explained(crash, file, limits));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if now - last_check >= tick {
                last_check = now;
                self.scratch.iter().for_each(|scratch| self.machine.look_at(scratch.path()));
                let call_time = timeout_starts.map(|start| now.saturating_sub(start));
                if let Some(failure) = self.exceeded_limit(limits, call_time) {
                    return Ok(Reply::Failed(FileFailure { file, failure }));
                }
            }
        }
    }

    /// A failure that names no file is of the `announced` one, whose call began last.
    fn explained(&self, mut reply: Reply, announced: Option<usize>, limits: &Limits<'_>) -> Reply {
        if let Reply::Failed(FileFailure { file, failure }) = &mut reply {
            *file = file.or(announced);
            let file_bytes = limits
                .own_bytes
                .min(limits.settings.block_size.last().copied().unwrap_or(u64::MAX));
            self.machine.explain(failure, self.scratch.as_ref().map(TempDir::path), file_bytes);
        }
        reply
    }

    fn exceeded_limit(&self, limits: &Limits<'_>, call_time: Option<Duration>) -> Option<Failure> {
        let settings = limits.settings;
        if let Some(failure) = call_time.and_then(|time| Failure::if_over_timeout(settings, time)) {
            return Some(failure);
        }
        // Reading `/proc` takes time, so it is done only for a limit.
        settings.memory_limit?;
        Failure::if_over_memory_limit(settings, self.resident_bytes(limits.own_bytes))
    }

    /// The worker's memory or, if that is more, all of the program's processes together.
    fn resident_bytes(&self, own_bytes: u64) -> u64 {
        let worker = self.child.id();
        let own = os::resident_bytes(worker).filter(|_| !self.is_lone_program);
        let launchers = os::children(worker);
        let program =
            launchers.into_iter().flat_map(os::descendants).filter_map(os::resident_bytes);
        own.unwrap_or(0).saturating_sub(own_bytes).max(program.sum())
    }

    fn crash(&mut self, last_line: &str) -> Failure {
        let cpu_time = os::cpu_time_of(self.child.id()).unwrap_or_default();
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
        Failure { status: Status::Failed, reason, cause: os::cause_of_exit(status, Some(cpu_time)) }
    }

    /// Kills before it waits: until then the worker's number cannot pass to another process.
    fn end(&mut self) -> io::Result<ExitStatus> {
        if !std::mem::replace(&mut self.ended, true) {
            let worker = self.child.id();
            suspension::forget(worker);
            let others = if self.scratch.is_some() { os::descendants(worker) } else { Vec::new() };
            os::kill_group(worker, &others);
            self.child.kill()?;
        }
        self.child.wait()
    }
}

/// A folder that is removed when it is dropped, or by a worker whose supervisor has died.
pub(crate) fn temporary_folder() -> Result<tempfile::TempDir> {
    let action = format!("make a folder in {}", tempfile::env::temp_dir().display());
    tempfile::Builder::new().prefix("ltcb-").tempdir().map_err(Error::io(action))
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
    while output.by_ref().take(MAX_LINE).read_until(b'\n', &mut line).is_ok_and(|n| n > 0) {
        if lines.send(String::from_utf8_lossy(&line).into_owned()).is_err() {
            break;
        }
        line.clear();
    }
}
