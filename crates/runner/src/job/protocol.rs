//! What a supervisor and its worker say to each other, one line of JSON at a time.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use ltcb_corpus::Input;
use ltcb_results::{Direction, Settings};
use serde::{Deserialize, Serialize};

use super::turn::{Effort, Sample};
use crate::library::{Description, Keys};
use crate::os;
use crate::outcome::{Failure, FileFailure, Measurement};
use crate::spec::Spec;

/// The first argument of a worker. A second is the folder for an external program's files.
pub const ROLE: &str = "--internal-job";
/// In its place for a worker under Callgrind, where no other thread may run.
pub const COUNTED_ROLE: &str = "--internal-counted-job";
/// Starts each message, so that whatever a codec prints is not taken for one.
const MESSAGE_PREFIX: &str = "\u{1}ltcb ";

/// What a worker is sent on its standard input. Each gets one [`Reply`].
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Prove a round trip, or make a single call. After a proof, the worker can take turns.
    Job(Box<Job>),
    /// Prove this file with the codec of the last job, which shared its worker.
    NextFile(Box<Input>),
    /// Read these files, to take turns on them.
    Load(Box<Load>),
    Turn(Turn),
    /// Load the library at this path, set these keys, and say what it offers.
    Describe(OsString, Keys),
    /// Write what the last proof compressed to this file.
    Export(OsString),
    /// Decompress such a file, and compare the result with the job's original.
    Restore(Box<Job>, OsString),
    /// Count the instructions of a job that has been proved. Callgrind writes to this folder.
    Count(Box<Job>, OsString),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub file: Input,
    pub spec: Spec,
    pub settings: Settings,
    /// Whether its process may have served other jobs, so that its peak memory is not its own.
    pub shares_worker: bool,
    /// One call to make, in place of measuring.
    pub single_call: Option<SingleCall>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Load {
    pub files: Vec<Input>,
    /// For each file, of what its proof compressed it to.
    pub checksums: Vec<u32>,
    /// How many threads to spread each pass over.
    pub threads: usize,
    pub spec: Spec,
    pub settings: Settings,
}

/// Passes through the worker's files: some that compress, and then some that decompress.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Turn {
    /// By direction. A worker that has only loaded its files must compress.
    pub efforts: [Option<Effort>; 2],
    /// Whether to say when each call begins and ends, which would disturb short calls.
    pub announces_calls: bool,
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
    /// Work on this file begins. The timeout runs from here to its end.
    CallBegan(usize),
    CallEnded,
    /// A proof has gone through this fraction of one direction.
    Advanced(Direction, f64),
    Reply(Box<Reply>),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Measured(Measurement),
    Counted([u64; 2]),
    Done,
    Described(Result<Description, String>),
    Sampled([Option<Sample>; 2]),
    Failed(FileFailure),
}

impl Reply {
    /// What went wrong, for a caller that expected another reply.
    pub fn into_failure(self) -> FileFailure {
        match self {
            Self::Failed(fault) => fault,
            _ => Failure::transient("its process answered another request").into(),
        }
    }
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

/// What a pass does to each file.
#[derive(Clone, Copy)]
pub struct PassPlan {
    pub direction: Direction,
    /// How often each call is repeated.
    pub calls: u32,
    /// Whether the supervisor hears when each file's calls begin and end.
    pub is_announced: bool,
}

impl PassPlan {
    pub fn announce(self, message: Message) {
        if self.is_announced {
            message.send();
        }
    }
}

/// All that a confined call may use, apart from its own folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sandbox {
    pub readable: Vec<OsString>,
    pub may_filter_calls: bool,
}

impl Sandbox {
    /// Confines this thread, and returns what the kernel leaves within reach.
    pub fn enter(&self, scratch: Option<&Path>) -> io::Result<Vec<&'static str>> {
        let readable: Vec<&Path> = self.readable.iter().map(Path::new).collect();
        os::confine(&readable, scratch, self.may_filter_calls)
    }
}
