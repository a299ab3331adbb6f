//! How a job ends: with a measurement, or with a failure that is classified by what happened.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use ltcb_codec::{Error, format_size};
use ltcb_results::{Direction, Settings, Status};
use serde::{Deserialize, Serialize};

use crate::count::Counts;
use crate::elapsed::FileTime;

pub type JobOutcome = Result<Measurement, Failure>;

/// What is known of a job whose round trip was proved.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Measurement {
    pub compressed_bytes: u64,
    pub messages: u64,
    /// Of the compressed bytes, if the job is timed.
    pub checksum: u32,
    /// Of compressing and of decompressing.
    pub usage: [Usage; 2],
    /// Likewise, the quantiles of its single calls.
    pub call_nanoseconds: [Vec<u64>; 2],
    pub counts: Option<Counts>,
}

impl Measurement {
    /// The time of the round trip.
    pub fn seconds(&self) -> f64 {
        self.usage.iter().map(|usage| usage.seconds.wall).sum()
    }

    pub fn peak_bytes(&self) -> Option<u64> {
        self.usage.iter().filter_map(|usage| usage.peak_bytes).max()
    }
}

/// What one half of the proof took.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub peak_bytes: Option<u64>,
    pub working_bytes: Option<u64>,
    /// Without any time for which the job was stopped.
    pub seconds: FileTime,
    pub was_paused: bool,
    /// What a built-in codec declares.
    pub threads: Option<usize>,
}

/// A failure of a worker that may hold several files.
#[derive(Debug, Serialize, Deserialize)]
pub struct FileFailure {
    /// The file that it was working on, by its place among them, if that is known.
    pub file: Option<usize>,
    pub failure: Failure,
}

impl From<Failure> for FileFailure {
    fn from(failure: Failure) -> Self {
        Self { file: None, failure }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Failure {
    pub status: Status,
    /// For people. It may quote a program, so nothing is decided by it.
    pub reason: String,
    pub cause: Cause,
}

/// What made a job fail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// The codec did: it reported an error, crashed, gave wrong bytes or went over a limit.
    #[default]
    Codec,
    /// The machine, the harness or a signal from outside did, so another try may succeed.
    Transient,
    /// SIGKILL did. It is transient too, and is how the kernel ends a process to free memory.
    Killed,
    /// A limit on CPU time did. This and the rest are transient too.
    CpuLimit,
    /// A limit on the size of a file did.
    FileLimit,
    /// The temporary folder had no room for what the harness writes.
    NoRoom,
}

impl Failure {
    /// A failure of the codec's own.
    pub fn new(status: Status, reason: impl Into<String>) -> Self {
        Self { status, reason: reason.into(), cause: Cause::Codec }
    }

    /// A failure of the machine or the harness.
    pub fn transient(reason: impl Into<String>) -> Self {
        Self { status: Status::Failed, reason: reason.into(), cause: Cause::Transient }
    }

    /// The failure of a job whose file, or whose codec's, is no longer what the plan saw.
    pub fn of_change(path: &Path) -> Self {
        Self::transient(format!("{} changed during the run", path.display()))
    }

    /// The failure of a call that returned `error`. If an external program failed during the call,
    /// `program_cause` says why.
    pub fn of_call(direction: Direction, error: &Error, program_cause: Option<Cause>) -> Self {
        let reason = format!("{direction}ing: {error}");
        match error {
            Error::OutputTooLarge { .. } if direction == Direction::Decompress => {
                Self::new(Status::Mismatch, "the round trip gave more bytes than the original has")
            }
            Error::OutOfMemory => Self::new(Status::OutOfMemory, reason),
            Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => {
                Self::new(Status::OutOfMemory, reason)
            }
            Error::Io(error)
                if [ErrorKind::StorageFull, ErrorKind::QuotaExceeded].contains(&error.kind()) =>
            {
                Self { cause: Cause::NoRoom, ..Self::transient(reason) }
            }
            Error::Io(_) => Self::transient(reason),
            _ => Self { status: Status::Failed, reason, cause: program_cause.unwrap_or_default() },
        }
    }

    /// The failure of a pass that has taken this long, if that is over the timeout.
    pub fn if_over_timeout(settings: &Settings, pass: Duration) -> Option<Self> {
        let limit = settings.timeout_seconds.filter(|limit| pass.as_secs_f64() > *limit)?;
        let reason = format!("a pass took longer than the timeout of {limit} s");
        Some(Self::new(Status::Timeout, reason))
    }

    /// The failure of a job that holds this many bytes, if that is over the memory limit.
    pub fn if_over_memory_limit(settings: &Settings, bytes: u64) -> Option<Self> {
        let limit = settings.memory_limit.filter(|limit| bytes > *limit)?;
        let reason = format!("it needed more than the memory limit of {}", format_size(limit));
        Some(Self::new(Status::OutOfMemory, reason))
    }

    pub fn on_file(self, file: usize) -> FileFailure {
        FileFailure { file: Some(file), failure: self }
    }

    /// Whether a resumed run should measure the job again.
    pub fn is_transient(&self) -> bool {
        self.cause != Cause::Codec
    }
}
