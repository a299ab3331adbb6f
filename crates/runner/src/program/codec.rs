//! Runs an external program behind the [`Codec`] trait.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ltcb_codec::{Codec, Error, Result};

use super::call::{Call, Ended};
use super::command::{INPUT, OUTPUT};
use super::definition::Program;
use super::file_passing::{Original, Passing};
use super::launcher::ProgramFailure;
use super::output::{self, Output};
use super::{advice, names};
use crate::elapsed::{Elapsed, Stopwatch};
use crate::outcome::Cause;

/// About the most that deflate can reach.
const MAX_LIKELY_RATIO: u64 = 1000;
/// What is compressed only to learn what the compressor calls its output.
const SAMPLE: &[u8] = &[b'a'; 4096];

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

#[derive(Default)]
struct State {
    usage: ProcessUsage,
    original: Original,
    passings: HashMap<PathBuf, Passing>,
    /// Of the decompressor's last call.
    stderr_tail: String,
}

#[derive(Clone)]
pub struct ProgramCodec {
    program: Arc<Program>,
    scratch: PathBuf,
    is_timed: bool,
    /// The words to put before each command's own.
    pub wrapper: Vec<OsString>,
    state: Arc<Mutex<State>>,
}

impl ProgramCodec {
    /// Each call gets a fresh folder inside `scratch`.
    pub fn new(program: Program, scratch: PathBuf, is_timed: bool) -> Self {
        let (wrapper, state) = Default::default();
        Self { program: Arc::new(program), scratch, is_timed, wrapper, state }
    }

    pub fn take_usage(&self) -> ProcessUsage {
        std::mem::take(&mut self.state().usage)
    }

    /// Says which file the next calls are on.
    pub fn select(&self, original: &Original) {
        self.state().original = original.clone();
    }

    /// What may explain a round trip of `original` that differs, ready to append to a message.
    pub fn remarks(&self, original: &Original) -> String {
        let state = self.state();
        let remarks = state.passings.get(&original.path).map(|passing| passing.remarks.clone());
        let printed = Some(&state.stderr_tail).filter(|words| !words.is_empty());
        let printed = printed.map(|words| format!("The decompressor printed: {words}"));
        sentences(remarks.into_iter().flatten().chain(printed))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The selected file, and what is known of its compressed form.
    fn selected(&self) -> (Original, Option<Passing>) {
        let state = self.state();
        (state.original.clone(), state.passings.get(&state.original.path).cloned())
    }

    /// Also returns what the call that counts has used.
    fn compress_file(&self, input: &[u8], output: &mut Vec<u8>) -> Result<(Ended, Passing)> {
        let (original, earlier) = self.selected();
        let call = Call {
            program: &self.program,
            command: &self.program.compress,
            is_timed: self.is_timed,
            wrapper: &self.wrapper,
            input,
            input_name: &self.program.name_of_original(&original.name),
            output_name: names::COMPRESSED,
            withheld: &[],
            // Far above any real expansion: this only stops a program that writes for ever.
            limit: (input.len() as u64).saturating_mul(16).saturating_add(64 << 20),
            expected_bytes: input.len() as u64,
        };
        let mut ended = call.run(&self.scratch, output)?;
        let found = self.output_of(&call, &mut ended, &[], |ended| {
            output::of_compressor(&call, ended, output)
        })?;
        let passing = |file: Option<&Path>| {
            Passing::new(&call, &ended, file, &original, &self.program.decompress)
        };
        let file = match found {
            Output::Stdout => None,
            Output::File(file) => Some(file),
            Output::Either(file) => match &earlier {
                Some(earlier) => (!earlier.from_stdout).then_some(file),
                None => {
                    let path = ended.workspace.folder().join(&file);
                    self.restores(&path, &passing(Some(&file)), input).then_some(file)
                }
            },
        };
        match &file {
            Some(file) => call.read(&ended.workspace.folder().join(file), output)?,
            None => drop(ltcb_codec::check_limit(output.len() as u64, call.limit)?),
        }
        let mut passing = earlier.unwrap_or_else(|| passing(file.as_deref()));
        passing.bytes = input.len() as u64;
        Ok((ended, passing))
    }

    /// Whether the file at `path` decompresses to `input`.
    fn restores(&self, path: &Path, passing: &Passing, input: &[u8]) -> bool {
        let mut restored = Vec::new();
        let tried = fs::read(path).map_err(Error::from).and_then(|compressed| {
            self.decompress_file(&compressed, &mut restored, passing.bytes, Some(passing))
        });
        self.state().usage.failure = None;
        tried.is_ok() && restored == input
    }

    fn decompress_file(
        &self,
        input: &[u8],
        output: &mut Vec<u8>,
        limit: u64,
        passing: Option<&Passing>,
    ) -> Result<Ended> {
        let (original, command) = (self.selected().0, &self.program.decompress);
        if let Some(path) = command.named.in_place.iter().find(|path| original.is_given_by(path)) {
            let (text, path) = (command.text(), path.display());
            return Err(Error::failed(format!("`{text}` names {path}, which is the original")));
        }
        let output_name = self.program.name_of_original(&original.name);
        let input_name = passing.map_or(names::COMPRESSED, |passing| &passing.name);
        // A program that rewrote its input in place may still be told to write another file.
        let is_taken = input_name == output_name && command.mentions(OUTPUT);
        let call = Call {
            program: &self.program,
            command,
            is_timed: self.is_timed,
            wrapper: &self.wrapper,
            input,
            input_name: if is_taken { names::COMPRESSED } else { input_name },
            output_name: &output_name,
            withheld: passing.map_or(&[], |passing| &passing.withheld),
            limit,
            // The limit is the original's size, unless the caller does not know that.
            expected_bytes: limit.min((input.len() as u64).saturating_mul(MAX_LIKELY_RATIO)),
        };
        let mut ended = call.run(&self.scratch, output)?;
        self.state().stderr_tail.clone_from(&ended.stderr_tail);
        // Behind a transform, the limit is only a bound.
        let bytes = passing.map_or(limit, |passing| passing.bytes);
        let remarks = passing.map_or(&[][..], |passing| &passing.remarks);
        match self.output_of(&call, &mut ended, remarks, |ended| {
            output::of_decompressor(&call, ended, output, [bytes, limit])
        })? {
            Output::Stdout => drop(ltcb_codec::check_limit(output.len() as u64, limit)?),
            Output::File(file) | Output::Either(file) => {
                call.read(&ended.workspace.folder().join(file), output)?;
            }
        }
        Ok(ended)
    }

    /// What `find` gives, unless the call has failed.
    fn output_of(
        &self,
        call: &Call,
        ended: &mut Ended,
        remarks: &[String],
        find: impl FnOnce(&Ended) -> std::result::Result<Output, String>,
    ) -> Result<Output> {
        let failed = ended.report.failure.take();
        let found = failed.map_or_else(|| find(ended).map_err(ProgramFailure::new), Err);
        let mut failure = match found {
            Ok(output) => return Ok(output),
            Err(failure) => failure,
        };
        call.note_full_disk(&mut failure, &self.scratch);
        self.state().usage.failure = Some(failure.cause);
        let colon = if ended.stderr_tail.is_empty() { "" } else { ": " };
        let more = sentences(advice::for_failure(call, ended).into_iter().chain(remarks.to_vec()));
        let text = Vec::from_iter(call.command.text().split_whitespace()).join(" ");
        let (description, words) = (failure.description, ended.stderr_tail.as_str());
        // What follows starts with a full stop of its own.
        let words = words.strip_suffix('.').filter(|_| !more.is_empty()).unwrap_or(words);
        Err(Error::failed(format!("`{text}` {description}{colon}{words}{more}")))
    }

    /// With no earlier call in this process, a sample shows what the compressor calls its output.
    fn decompress_alone(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<Ended> {
        let error = match self.decompress_file(input, output, limit, None) {
            Err(error) if self.program.decompress.mentions(INPUT) => error,
            ended => return ended,
        };
        let cause = self.state().usage.failure;
        match self.compress_file(SAMPLE, &mut Vec::new()) {
            Ok((_, sample)) if sample.name != names::COMPRESSED => {
                output.clear();
                let passing = Passing { bytes: limit, remarks: Vec::new(), ..sample };
                self.decompress_file(input, output, limit, Some(&passing))
            }
            _ => {
                self.state().usage.failure = cause;
                Err(error)
            }
        }
    }

    fn count(&self, ended: Ended, stopwatch: &Stopwatch) {
        let Ended { report, workspace, .. } = ended;
        // Removing the folder is the harness's work too.
        drop(workspace);
        let usage = &mut self.state().usage;
        usage.calls += stopwatch.elapsed();
        usage.processes += report.elapsed;
        usage.peak_bytes = usage.peak_bytes.max(report.peak_bytes);
    }
}

impl Codec for ProgramCodec {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let stopwatch = Stopwatch::start();
        let (ended, passing) = self.compress_file(input, output)?;
        let path = self.selected().0.path;
        self.state().passings.insert(path, passing);
        self.count(ended, &stopwatch);
        Ok(())
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let stopwatch = Stopwatch::start();
        let ended = match self.selected().1 {
            Some(passing) => self.decompress_file(input, output, limit, Some(&passing))?,
            None => self.decompress_alone(input, output, limit)?,
        };
        self.count(ended, &stopwatch);
        Ok(())
    }
}

fn sentences(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().map(|text| format!(". {text}")).collect()
}
