//! Runs an external program behind the [`Codec`] trait.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::{Arc, Mutex, PoisonError};

use ltcb_codec::{Codec, Error, Result};

use super::command::{CommandLine, INPUT, OUTPUT};
use super::definition::Program;
use super::launcher::{self, ProgramFailure, Report};
use crate::elapsed::{Elapsed, Stopwatch};
use crate::os;
use crate::outcome::Cause;

// Always the same short names, so that a program which stores its input's name gives the same
// size everywhere, and nothing can be hidden in a name.
const ORIGINAL: &str = "data";
const COMPRESSED: &str = "data.cmp";

/// A file system with less room than this is full for any program.
const LEAST_FREE_BYTES: u64 = 64 << 10;
/// About the most that deflate can reach.
const LARGEST_USUAL_RATIO: u64 = 1000;

/// What the calls to a program have used since this was last taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProcessUsage {
    /// As the harness saw them, with the copying of files.
    pub calls: Elapsed,
    /// The processes alone.
    pub processes: Elapsed,
    pub peak_bytes: Option<u64>,
    /// Why the program failed, if it did. A codec's error has no room for this.
    pub failure: Option<Cause>,
}

#[derive(Clone)]
pub struct ProgramCodec {
    program: Program,
    scratch: PathBuf,
    usage: Arc<Mutex<ProcessUsage>>,
}

impl ProgramCodec {
    /// Each call gets a fresh folder inside `scratch`.
    pub fn new(program: Program, scratch: PathBuf) -> Self {
        Self { program, scratch, usage: Arc::default() }
    }

    pub fn take_usage(&self) -> ProcessUsage {
        std::mem::take(&mut self.usage.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn call(&self, call: &Call<'_>, output: &mut Vec<u8>) -> Result<()> {
        let stopwatch = Stopwatch::start();
        let report = call.run(&self.scratch, output)?;
        let mut usage = self.usage.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(ProgramFailure { description, cause }) = report.failure {
            usage.failure = Some(cause);
            return Err(Error::failed(format!("`{}` {description}", call.command.text())));
        }
        usage.calls += stopwatch.elapsed();
        usage.processes += Elapsed { wall: report.wall, cpu: report.cpu };
        usage.peak_bytes = usage.peak_bytes.max(report.peak_bytes);
        Ok(())
    }
}

impl Codec for ProgramCodec {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        // Far above any real expansion: this only stops a program that writes for ever.
        let limit = (input.len() as u64).saturating_mul(16).saturating_add(64 << 20);
        let command = &self.program.compress;
        let (from, to, expected_bytes) = (ORIGINAL, COMPRESSED, input.len() as u64);
        self.call(&Call { command, input, from, to, limit, expected_bytes }, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let command = &self.program.decompress;
        // The limit is the original's size, unless the caller does not know that.
        let expected_bytes = limit.min((input.len() as u64).saturating_mul(LARGEST_USUAL_RATIO));
        let (from, to) = (COMPRESSED, ORIGINAL);
        self.call(&Call { command, input, from, to, limit, expected_bytes }, output)
    }
}

struct Call<'a> {
    command: &'a CommandLine,
    input: &'a [u8],
    from: &'static str,
    to: &'static str,
    limit: u64,
    /// About the most that a sound program writes.
    expected_bytes: u64,
}

impl Call<'_> {
    fn run(&self, scratch: &Path, output: &mut Vec<u8>) -> Result<Report> {
        let folder = tempfile::tempdir_in(scratch)?;
        let log = tempfile::NamedTempFile::new_in(scratch)?;
        // A copy, since many programs delete or rewrite their input.
        let source = folder.path().join(self.from);
        fs::write(&source, self.input)?;

        let writes_file = self.command.mentions(OUTPUT);
        let stdin =
            if self.command.mentions(INPUT) { Stdio::null() } else { File::open(source)?.into() };
        let (stdout, stdout_writer) = io::pipe()?;
        os::widen_pipe(&stdout);
        let launcher =
            launcher::command(&self.command.words(self.from, self.to), log.path(), !writes_file)?
                .current_dir(folder.path())
                .stdin(stdin)
                .stdout(stdout_writer)
                .stderr(Stdio::piped())
                .spawn()?;
        // On an error the launcher is left running: the job ends, and its process group with it.
        self.read_output(stdout, output)?;
        let ended = launcher.wait_with_output()?;
        let mut report = serde_json::from_slice(&ended.stderr).unwrap_or_else(|_| {
            let description = format!("was stopped ({})", ended.status);
            let failure = ProgramFailure { description, cause: os::cause_of_exit(ended.status) };
            Report { failure: Some(failure), ..Report::default() }
        });

        if writes_file && report.failure.is_none() {
            let written = folder.path().join(self.to);
            if written.is_file() {
                self.read_output(File::open(written)?, output)?;
            } else {
                let description = format!("left no file at {OUTPUT}");
                report.failure = Some(ProgramFailure { description, cause: Cause::Codec });
            }
        }
        if let Some(failure) = &mut report.failure {
            if failure.cause == Cause::Codec && self.lacks_room(scratch) {
                failure.description += " while the temporary folder was full";
                failure.cause = Cause::Transient;
            }
            failure.description += &end_of_log(log.as_file());
        }
        Ok(report)
    }

    /// Whether the output might not have fitted. Many programs delete a half-written output, so
    /// the disk need not be full any longer.
    fn lacks_room(&self, scratch: &Path) -> bool {
        let needed = self.expected_bytes.saturating_add(LEAST_FREE_BYTES);
        os::free_bytes(scratch).is_some_and(|free| free < needed)
    }

    fn read_output(&self, source: impl Read, output: &mut Vec<u8>) -> Result<()> {
        source.take(self.limit.saturating_add(1)).read_to_end(output)?;
        ltcb_codec::check_limit(output.len() as u64, self.limit).map(drop)
    }
}

/// The end of what a failed program printed, ready to append to a message.
fn end_of_log(mut log: &File) -> String {
    let mut tail = Vec::new();
    let length = log.metadata().map_or(0, |metadata| metadata.len());
    // A log that cannot be read back only makes the message shorter.
    let _ = log
        .seek(SeekFrom::Start(length.saturating_sub(400)))
        .and_then(|_| log.take(400).read_to_end(&mut tail));
    let tail = String::from_utf8_lossy(&tail);
    let words: Vec<&str> = tail.split_whitespace().collect();
    if words.is_empty() { String::new() } else { format!(": {}", words.join(" ")) }
}
