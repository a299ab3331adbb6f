//! The small process that starts an external program for a job.
//!
//! A process starts with its parent's peak memory as its own `ru_maxrss`, and a job holds the
//! whole input. So the job starts this launcher afresh, and the launcher starts and times the
//! program. It also stops one that writes without end, and ends whatever one leaves running.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_codec::format_size;
use serde::{Deserialize, Serialize};

use super::workspace::files_under;
use crate::elapsed::{Elapsed, is_one_threads};
use crate::outcome::Cause;
use crate::{clock, os};

/// The first argument of a launcher.
pub const ROLE: &str = "--internal-launch";

/// How often a program's files are measured, unless that takes more than a small share of the time.
const TICK: Duration = Duration::from_millis(50);
const WORK_PER_MEASUREMENT: u32 = 200;

/// How to run a program.
#[derive(Debug, Serialize, Deserialize)]
pub struct Launch {
    /// Takes its standard error, and its standard output unless that may carry the data.
    pub log: OsString,
    pub stdout_is_messages: bool,
    pub runs_shell: bool,
    pub is_timed: bool,
    /// Some tools read, write or sort in other threads, whatever their options say.
    pub keeps_to_one_core: bool,
    /// The file that is named as its output.
    pub output: OsString,
    pub max_output_bytes: u64,
    /// All that it writes here counts against `max_bytes`, with its log.
    pub folder: OsString,
    pub max_bytes: u64,
}

/// What the launcher writes to its standard error.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Unless the program ended with status 0.
    pub failure: Option<ProgramFailure>,
    pub elapsed: Elapsed,
    pub peak_bytes: Option<u64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ProgramFailure {
    /// What the program did, worded to follow its command.
    pub description: String,
    pub cause: Cause,
}

impl ProgramFailure {
    /// A failure of the program's own.
    pub fn new(description: impl Into<String>) -> Self {
        Self { description: description.into(), cause: Cause::Codec }
    }
}

/// A launcher for `words`.
pub fn command(launch: &Launch, words: &[OsString]) -> io::Result<Command> {
    let mut command = os::this_program()?;
    command.arg(ROLE).arg(serde_json::to_string(launch)?).args(words);
    Ok(command)
}

/// The launcher's `main`, given the arguments after [`ROLE`].
pub fn serve(arguments: &[OsString]) -> io::Result<()> {
    let [launch, executable, arguments @ ..] = arguments else {
        return Err(io::ErrorKind::InvalidInput.into());
    };
    let launch: Launch = serde_json::from_slice(launch.as_encoded_bytes())?;
    let report = launch.run(executable.as_ref(), arguments).unwrap_or_else(|error| {
        let description = match error.kind() {
            io::ErrorKind::NotFound if Path::new(executable).is_file() => {
                "could not be started: the interpreter on its `#!` line is missing, or that line \
                 ends in CRLF"
                    .into()
            }
            _ => format!("could not be started ({error})"),
        };
        let cause = if is_shortage(&error) { Cause::Transient } else { Cause::Codec };
        Report { failure: Some(ProgramFailure { description, cause }), ..Report::default() }
    });
    io::stderr().write_all(&serde_json::to_vec(&report)?)
}

/// Whether the machine lacked disk, memory, processes or descriptors.
fn is_shortage(error: &io::Error) -> bool {
    use io::ErrorKind::{OutOfMemory, QuotaExceeded, StorageFull, WouldBlock};
    matches!(error.kind(), OutOfMemory | QuotaExceeded | StorageFull | WouldBlock)
        || os::lacks_descriptors(error)
}

/// Leaves this thread on the program's last core, whose clock is the one to probe.
fn run_to_end(command: &mut Command) -> io::Result<(ExitStatus, Report)> {
    let start = Instant::now();
    let mut child = command.spawn()?;
    let (ended, first_thread) = os::follow_to_end(&mut child);
    let status = child.wait()?;
    let (cpu, peak_bytes) = os::children_usage();
    let only_thread = first_thread.filter(|(running, _)| is_one_threads(*running, cpu));
    let queued = only_thread.unwrap_or_default().1;
    let elapsed = Elapsed { wall: ended - start, cpu, queued, hertz: None };
    Ok((status, Report { failure: None, elapsed, peak_bytes }))
}

impl Launch {
    fn run(&self, executable: &Path, arguments: &[OsString]) -> io::Result<Report> {
        let log = File::create(&self.log)?;
        let mut command = Command::new(executable);
        if self.stdout_is_messages {
            command.stdout(log.try_clone()?);
        }
        command.args(arguments).stderr(log);
        os::exclude_own_pages(&mut command);
        os::leave_terminal();
        os::adopt_orphans();

        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let watch = thread::Builder::new().stack_size(256 << 10);
            let watch = watch.spawn_scoped(scope, move || self.watch_files(&ended))?;

            let mut run = || {
                if self.keeps_to_one_core {
                    os::keep_to_this_core();
                }
                run_to_end(&mut command)
            };
            let (ran, hertz) = if self.is_timed { clock::during(run) } else { (run(), None) };
            drop(running);
            let excess = watch.join().ok().flatten();
            os::end_descendants();

            let (status, report) = ran?;
            let failure = excess.or_else(|| (!status.success()).then(|| self.failure(status)));
            Ok(Report { failure, elapsed: Elapsed { hertz, ..report.elapsed }, ..report })
        })
    }

    fn failure(&self, status: ExitStatus) -> ProgramFailure {
        let signal = os::signal_behind(status).filter(|_| self.runs_shell);
        let description = match signal {
            Some(signal) => format!("ended with {status}, which is how a shell reports {signal}"),
            None => format!("ended with {status}"),
        };
        ProgramFailure { description, cause: os::cause_of_exit(signal.unwrap_or(status), None) }
    }

    /// Returns when the program has `ended`, or has been killed for writing too much.
    fn watch_files(&self, ended: &Receiver<()>) -> Option<ProgramFailure> {
        let mut tick = TICK;
        while ended.recv_timeout(tick) == Err(RecvTimeoutError::Timeout) {
            let start = Instant::now();
            if let Some(excess) = self.excess() {
                os::kill_descendants();
                return Some(excess);
            }
            tick = (start.elapsed() * WORK_PER_MEASUREMENT).clamp(TICK, 20 * TICK);
        }
        None
    }

    fn excess(&self) -> Option<ProgramFailure> {
        let bytes = |path: &OsString| fs::metadata(path).map_or(0, |file| os::bytes_on_disk(&file));
        let files = files_under(self.folder.as_ref()).map(|file| bytes(&file.into()));
        let total = bytes(&self.log) + files.sum::<u64>();
        let description = if bytes(&self.output) > self.max_output_bytes {
            format!("was stopped with its output over the limit of {} bytes", self.max_output_bytes)
        } else if total > self.max_bytes {
            let limit = format_size(self.max_bytes >> 20 << 20);
            format!(
                "was stopped with its files and messages over the limit of {limit}; larger \
                 working files belong under TMPDIR"
            )
        } else {
            return None;
        };
        Some(ProgramFailure::new(description))
    }
}
