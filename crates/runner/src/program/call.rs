//! One run of one command, in a folder of its own.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use ltcb_codec::Result;

use super::command::{CommandLine, INPUT, OUTPUT};
use super::definition::Program;
use super::launcher::{self, Launch, ProgramFailure, Report};
use super::names;
use super::stderr_tail::{of_log, stderr_tail};
use super::workspace::Workspace;
use crate::os;
use crate::outcome::Cause;

/// A file system with less room than this is full for any program.
const MIN_FREE_BYTES: u64 = 64 << 10;
/// What a program may write beyond its output: messages, or a header that it later replaces.
const SPARE_OUTPUT_BYTES: u64 = 64 << 20;
/// A call's folder may hold this much, and this many times the most that its output may be.
const SPARE_WORKING_BYTES: u64 = 256 << 20;
const WORKING_COPIES: u64 = 2;
/// Working files may be this many times the size of the data, as a suffix array is.
const WORKING_BYTES_PER_BYTE: u64 = 32;

pub struct Call<'a> {
    pub program: &'a Program,
    /// One of the program's.
    pub command: &'a CommandLine,
    pub is_timed: bool,
    /// The words to put before the command's own.
    pub wrapper: &'a [OsString],
    pub input: &'a [u8],
    pub input_name: &'a str,
    pub output_name: &'a str,
    /// The user's files that it must not be given, by relative path.
    pub withheld: &'a [PathBuf],
    /// The most bytes that its output may have.
    pub limit: u64,
    /// About the most that a sound program writes.
    pub expected_bytes: u64,
}

/// A call that has ended.
pub struct Ended {
    pub report: Report,
    pub workspace: Workspace,
    /// The end of its messages.
    pub stderr_tail: String,
}

impl Call<'_> {
    /// `stdout` gets the standard output of a command without `{out}`.
    pub fn run(&self, scratch: &Path, stdout: &mut Vec<u8>) -> Result<Ended> {
        let provided = self.command.named.provided.iter();
        let provided =
            provided.filter(|(name, _)| !self.withheld.iter().any(|other| other == name));
        let mut workspace = Workspace::new(scratch, provided)?;
        for folder in &self.command.named.folders {
            fs::create_dir_all(workspace.folder().join(folder))?;
        }
        workspace.put_input(self.input_name, self.input)?;
        let log = tempfile::NamedTempFile::new_in(scratch)?;

        let stdin = match self.command.mentions(INPUT) {
            true => Stdio::null(),
            false => File::open(workspace.folder().join(self.input_name))?.into(),
        };
        let (pipe, pipe_writer) = io::pipe()?;
        os::widen_pipe(&pipe);
        let launch = self.launch(&workspace, log.path());
        let mut launcher = launcher::command(&launch, &[self.wrapper, &self.words()].concat())?;
        self.program.set_environment(&mut launcher);
        let child = launcher
            .current_dir(workspace.folder())
            .stdin(stdin)
            .stdout(pipe_writer)
            .stderr(Stdio::piped())
            .spawn()?;
        // The command holds the pipe's other end.
        drop(launcher);
        // On an error the launcher is left running: the job ends, and its process group with it.
        pipe.take(launch.max_output_bytes.saturating_add(1)).read_to_end(stdout)?;
        if stdout.len() as u64 > launch.max_output_bytes {
            os::kill_descendants();
            return Err(ltcb_codec::Error::OutputTooLarge { limit: self.limit });
        }
        let ended = child.wait_with_output()?;
        let report = serde_json::from_slice(&ended.stderr).unwrap_or_else(|_| {
            let description = format!("was stopped ({})", ended.status);
            let failure =
                ProgramFailure { description, cause: os::cause_of_exit(ended.status, None) };
            Report { failure: Some(failure), ..Report::default() }
        });

        let mut words = of_log(log.as_file());
        // A program that chooses its own output may complain on standard output.
        if words.is_empty() && report.failure.is_some() && self.command.mentions(INPUT) {
            words = stderr_tail(stdout);
        }
        Ok(Ended { report, workspace, stderr_tail: words })
    }

    /// Replaces `output` with the file at `path`.
    pub fn read(&self, path: &Path, output: &mut Vec<u8>) -> Result<()> {
        ltcb_codec::check_limit(fs::metadata(path)?.len(), self.limit)?;
        output.clear();
        File::open(path)?.take(self.limit).read_to_end(output)?;
        Ok(())
    }

    /// Many programs delete a half-written output, so the disk need not be full any longer.
    pub fn note_full_disk(&self, failure: &mut ProgramFailure, scratch: &Path) {
        let needed = self.expected_bytes.saturating_add(MIN_FREE_BYTES);
        let lacks_room = || os::free_bytes(scratch).is_some_and(|free| free < needed);
        if failure.cause == Cause::Codec && lacks_room() {
            failure.description += " while the temporary folder was full";
            failure.cause = Cause::Transient;
        }
    }

    fn words(&self) -> Vec<OsString> {
        // A command that has `{in}.7z` adds that ending itself.
        let endings =
            self.input_name.match_indices('.').map(|(at, _)| self.input_name.split_at(at));
        let mut shortened =
            endings.filter(|(_, ending)| self.command.mentions(&format!("{INPUT}{ending}")));
        let is_original = self.output_name == names::COMPRESSED;
        let input = shortened.next().filter(|_| !is_original).map(|(start, _)| start);
        self.command.words(input.unwrap_or(self.input_name), self.output_name)
    }

    fn launch(&self, workspace: &Workspace, log: &Path) -> Launch {
        let max_output_bytes = self.limit.saturating_add(SPARE_OUTPUT_BYTES);
        let data_bytes = self.expected_bytes.max(self.input.len() as u64);
        let max_bytes = (max_output_bytes.saturating_mul(WORKING_COPIES))
            .saturating_add(data_bytes.saturating_mul(WORKING_BYTES_PER_BYTE))
            .saturating_add(SPARE_WORKING_BYTES);
        Launch {
            log: log.into(),
            stdout_is_messages: self.command.mentions(OUTPUT),
            runs_shell: self.command.named.runs_shell,
            is_timed: self.is_timed,
            keeps_to_one_core: self.is_timed
                && self.program.tool.as_ref().is_some_and(|tool| tool.has_one_thread),
            output: workspace.folder().join(self.output_name).into(),
            max_output_bytes,
            folder: workspace.root().into(),
            max_bytes,
        }
    }
}
