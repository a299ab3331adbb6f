//! What was measured, with what, and where (Arnold and Bell, section 3.1).

use std::env::consts::{ARCH, OS};
use std::thread;

use ltcb_corpus::Input;
use serde::{Deserialize, Serialize};

use crate::{Settings, os};

/// When, where and how a run was started.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Run {
    /// The version of ltcb.
    pub ltcb: String,
    /// The compiler, target and flags that built it.
    pub compiler: String,
    /// The hash of the executable, if the run was saved to a file that can be resumed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub executable_sha256: Option<String>,
    /// The start, in UTC, as RFC 3339 writes it.
    pub date: String,
    /// The command line.
    pub command: Vec<String>,
    /// The machine that the command was given on.
    pub machine: Machine,
    /// The settings of every row.
    pub settings: Settings,
    /// If this run resumed others, those runs, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resumed: Vec<Run>,
}

impl Run {
    pub(crate) fn starting_now(command: Vec<String>, settings: Settings) -> Self {
        Self {
            ltcb: env!("CARGO_PKG_VERSION").to_owned(),
            compiler: env!("LTCB_COMPILER").to_owned(),
            executable_sha256: None,
            date: format!("{:.0}", jiff::Timestamp::now()),
            command,
            machine: Machine::this_one(),
            settings,
            resumed: Vec::new(),
        }
    }
}

/// A computer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Machine {
    /// Its name.
    pub node: String,
    /// Its processor.
    pub cpu: String,
    /// The cores that ltcb may use.
    pub cores: usize,
    /// Its memory.
    pub memory_bytes: Option<u64>,
    /// Its operating system and kernel.
    pub os: String,
}

impl Machine {
    /// For a row that no machine measured.
    pub(crate) fn unknown() -> Self {
        let blank = String::new;
        Self { node: blank(), cpu: blank(), cores: 0, memory_bytes: None, os: blank() }
    }

    pub(crate) fn this_one() -> Self {
        let kernel = os::kernel().unwrap_or_else(|| OS.to_owned());
        Self {
            node: os::host_name().unwrap_or_else(|| "localhost".to_owned()),
            cpu: os::cpu_name().unwrap_or_else(|| ARCH.to_owned()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            memory_bytes: os::installed_bytes(),
            os: os::distribution().map_or(kernel.clone(), |name| format!("{name}, {kernel}")),
        }
    }
}

/// Exactly which codec a label stands for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CodecInfo {
    /// The label in the rows.
    pub codec: String,
    /// The spec with every parameter.
    pub spec: String,
    /// The library and version of each stage.
    pub version: String,
    /// The last stage, if it is external.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<ProgramInfo>,
}

/// Exactly which external program ran.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ProgramInfo {
    /// The command that compresses, as typed.
    pub compress: String,
    /// The command that decompresses, as typed.
    pub decompress: String,
    /// The hash of the executable or, if the commands name several files, of their sorted hashes.
    pub sha256: String,
}

/// Exactly which file a name stands for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FileInfo {
    /// The corpus.
    pub corpus: String,
    /// The file's name within its corpus.
    pub file: String,
    /// Its size.
    pub bytes: u64,
    /// Its SHA-256, in lower case.
    pub sha256: String,
    /// Its MD5, if its manifest gives one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub md5: Option<String>,
    /// Its SHA-1, if its manifest gives one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sha1: Option<String>,
}

impl FileInfo {
    pub(crate) fn of(input: &Input) -> Self {
        Self {
            corpus: input.corpus.clone(),
            file: input.name.clone(),
            bytes: input.bytes,
            sha256: input.sha256.clone(),
            md5: input.md5.clone(),
            sha1: input.sha1.clone(),
        }
    }

    /// The corpus and name, which no other file of the same results has.
    pub fn key(&self) -> (&str, &str) {
        (&self.corpus, &self.file)
    }
}
