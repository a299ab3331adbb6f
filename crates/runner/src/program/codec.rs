//! Runs an external program behind the [`Codec`] trait.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::{Arc, Mutex, PoisonError};

use ltcb_codec::{Codec, Error, Result};

use super::Program;
use super::command::{CommandLine, INPUT, OUTPUT};
use super::launcher::{self, Report};
use crate::job::{Cost, Stopwatch};
use crate::os;

// Always the same short names, so that a program which stores its input's name gives the same
// size everywhere, and nothing can be hidden in a name.
const ORIGINAL: &str = "data";
const COMPRESSED: &str = "data.cmp";

/// What calls to a program have cost since the ledger was last taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ledger {
    /// As the harness saw them, with the copying of files.
    pub calls: Cost,
    /// The processes alone.
    pub processes: Cost,
    pub peak_bytes: Option<u64>,
}

#[derive(Clone)]
pub struct ProgramCodec {
    program: Program,
    scratch: PathBuf,
    ledger: Arc<Mutex<Ledger>>,
}

impl ProgramCodec {
    /// Each call gets a fresh folder inside `scratch`.
    pub fn new(program: Program, scratch: PathBuf) -> Self {
        Self { program, scratch, ledger: Arc::default() }
    }

    pub fn take_ledger(&self) -> Ledger {
        std::mem::take(&mut self.ledger.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn call(&self, call: &Call<'_>, output: &mut Vec<u8>) -> Result<()> {
        let stopwatch = Stopwatch::start();
        let report = call.run(&self.scratch, output)?;
        let mut ledger = self.ledger.lock().unwrap_or_else(PoisonError::into_inner);
        ledger.calls += stopwatch.elapsed();
        ledger.processes += Cost { wall: report.wall, cpu: report.cpu };
        ledger.peak_bytes = ledger.peak_bytes.max(report.peak_bytes);
        Ok(())
    }
}

impl Codec for ProgramCodec {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        // Far above any real expansion: this only stops a program that writes for ever.
        let limit = (input.len() as u64).saturating_mul(16).saturating_add(64 << 20);
        let command = &self.program.compress;
        self.call(&Call { command, input, from: ORIGINAL, to: COMPRESSED, limit }, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let command = &self.program.decompress;
        self.call(&Call { command, input, from: COMPRESSED, to: ORIGINAL, limit }, output)
    }
}

struct Call<'a> {
    command: &'a CommandLine,
    input: &'a [u8],
    from: &'static str,
    to: &'static str,
    limit: u64,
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
        let report = serde_json::from_slice(&ended.stderr).unwrap_or_else(|_| Report {
            failure: Some(format!("was stopped ({})", ended.status)),
            ..Report::default()
        });

        let fail = |what: &str| {
            Error::failed(format!("`{}` {what}{}", self.command.text(), last_words(log.as_file())))
        };
        if let Some(failure) = &report.failure {
            return Err(fail(failure));
        }
        if writes_file {
            let written = folder.path().join(self.to);
            if !written.is_file() {
                return Err(fail(&format!("left no file at {OUTPUT}")));
            }
            self.read_output(File::open(written)?, output)?;
        }
        Ok(report)
    }

    fn read_output(&self, source: impl Read, output: &mut Vec<u8>) -> Result<()> {
        source.take(self.limit.saturating_add(1)).read_to_end(output)?;
        ltcb_codec::check_limit(output.len() as u64, self.limit).map(drop)
    }
}

/// The end of what a failed program printed, ready to append to a message.
fn last_words(mut log: &File) -> String {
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
