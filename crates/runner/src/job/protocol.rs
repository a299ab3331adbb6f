//! What a supervisor and its worker say to each other, one line of JSON at a time.

use std::ffi::OsString;
use std::io::{self, Write};

use ltcb_results::Settings;
use serde::{Deserialize, Serialize};

use super::sandbox::Sandbox;
use crate::outcome::Outcome;
use crate::spec::Spec;

/// The first argument of a worker.
pub const ROLE: &str = "--internal-job";
/// Starts each message, so that whatever a codec prints is not taken for one.
const MESSAGE_PREFIX: &str = "\u{1}ltcb ";

/// What a worker is sent on its standard input.
#[derive(Debug, Serialize, Deserialize)]
pub struct WorkerRequest {
    pub job: Job,
    /// The folder for an external program's files.
    pub scratch: Option<OsString>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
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
    pub single_call: Option<SingleCall>,
}

/// One call in one direction, whose output is kept.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SingleCall {
    /// Decompress to at most this many bytes. With none, compress.
    pub restore_limit: Option<u64>,
    /// The file to write.
    pub output: OsString,
    pub sandbox: Option<Sandbox>,
}

/// What a worker sends on its standard output.
#[derive(Debug, Serialize, Deserialize)]
pub enum Message {
    /// The timeout runs from here to the end of the pass.
    PassBegan,
    PassEnded,
    Done(Box<Outcome>),
}

impl Message {
    pub fn send(&self) {
        if let Ok(json) = serde_json::to_string(self) {
            // This fails only if the supervisor has gone, and then the worker is about to exit.
            let _ = io::stdout().write_all(format!("\n{MESSAGE_PREFIX}{json}\n").as_bytes());
        }
    }

    /// None if the line is something else that the worker printed.
    pub fn parse(line: &str) -> Option<Self> {
        serde_json::from_str(line.strip_prefix(MESSAGE_PREFIX)?).ok()
    }
}
