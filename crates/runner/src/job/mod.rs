//! One file by one codec, measured in a child process.
//!
//! The [`supervisor`] starts a [`worker`] and sends it a [`Job`] on standard input. The worker
//! answers with [`Message`]s.

mod errand;
mod measure;
mod sampling;
mod shared;
mod subject;
pub(crate) mod supervisor;
mod worker;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use errand::{Enclosure, Errand};
pub(crate) use shared::Lane;
pub(crate) use subject::{Cost, Stopwatch};

use crate::program::launcher;
use crate::slurm::node;
use crate::{Registry, Settings, Spec, Status, Timing};

/// The first argument of a worker.
const ROLE: &str = "--internal-job";
/// Starts each message, so that whatever a codec prints is not taken for one.
const MARK: &str = "\u{1}ltcb ";

/// If the harness started this process, does its work and returns the status to exit with.
///
/// `registry` must give the same codecs as in the parent.
pub fn serve_if_child(registry: impl FnOnce() -> Registry) -> Option<ExitCode> {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let served = match arguments.split_first()? {
        (role, []) if role == ROLE => worker::serve(&registry()),
        (role, rest) if role == launcher::ROLE => launcher::serve(rest),
        (role, [array, index]) if role == node::ROLE => node::serve(array, index),
        _ => return None,
    };
    Some(if served.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    /// Not a `PathBuf`, which serde refuses unless it is UTF-8.
    pub path: OsString,
    pub bytes: u64,
    pub sha256: String,
    pub spec: Spec,
    pub settings: Settings,
    /// Whether to time the yardstick between the codec's repeats.
    pub beside_yardstick: bool,
    /// Whether its process may have served other jobs, so that its peak memory is not its own.
    pub shares_worker: bool,
    /// One call to make, in place of measuring.
    #[serde(default)]
    pub errand: Option<Errand>,
}

/// What a worker is sent.
#[derive(Debug, Serialize, Deserialize)]
struct Order {
    job: Job,
    /// The folder for an external program's files.
    scratch: Option<OsString>,
}

#[derive(Debug, Serialize, Deserialize)]
enum Message {
    /// The timeout runs from here to the end of the pass.
    PassBegan,
    PassEnded,
    Done(Box<Outcome>),
}

pub(crate) type Outcome = Result<Figures, Failure>;

/// What is known of a job whose round trip was proved.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Figures {
    pub compressed_bytes: u64,
    pub compress_peak_bytes: Option<u64>,
    pub decompress_peak_bytes: Option<u64>,
    pub compress: Option<Timing>,
    pub decompress: Option<Timing>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub status: Status,
    pub reason: String,
    /// The fault is not the codec's, so a resumed run tries again.
    pub retry: bool,
}

impl Failure {
    pub fn new(status: Status, reason: impl Into<String>) -> Self {
        Self { status, reason: reason.into(), retry: false }
    }

    /// The failure of a pass that has taken this long, if that is over the timeout.
    pub fn if_late(settings: &Settings, pass: Duration) -> Option<Self> {
        let limit = settings.timeout_seconds.filter(|limit| pass.as_secs_f64() > *limit)?;
        Some(Self::new(
            Status::Timeout,
            format!("a pass took longer than the timeout of {limit} s"),
        ))
    }

    /// A failure of the machine or the harness.
    pub fn of_circumstance(reason: impl Into<String>) -> Self {
        Self { retry: true, ..Self::new(Status::Failed, reason) }
    }
}
