//! Single calls to a codec that is not trusted.

mod installed;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use ltcb_results::{FileInfo, Settings};

use crate::error::{Error, Result};
use crate::job::process::temporary_folder;
use crate::job::protocol::{Job, Sandbox, SingleCall};
use crate::job::supervisor::supervise;
use crate::library::Library;
use crate::program::Program;
use crate::spec::Spec;

/// What a call gave, or why the codec gave nothing.
pub type Answer = Result<Vec<u8>, String>;

/// What a call may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Whatever its user may.
    Free,
    /// Its input, an empty folder, the files that its commands name, and installed software.
    Confined,
}

/// Makes each call in a new process and a new folder, so that only the bytes pass between calls.
#[derive(Debug)]
pub struct Probe<'a> {
    spec: &'a Spec,
    settings: Settings,
    sandbox: Sandbox,
    stop: &'a AtomicBool,
}

impl<'a> Probe<'a> {
    /// A probe that keeps to the limits in `settings`, and gives up when `stop` is raised.
    /// Confined calls may also read `allowed`.
    pub fn new(
        spec: &'a Spec,
        settings: Settings,
        allowed: &[PathBuf],
        stop: &'a AtomicBool,
    ) -> Self {
        let own = || spec.program().into_iter().flat_map(Program::files);
        let mut readable = installed::software();
        readable.extend(own().map(Path::to_owned).chain(allowed.iter().cloned()));
        readable.extend(spec.library().into_iter().flat_map(Library::files).map(Path::to_owned));
        let sandbox = Sandbox {
            readable: readable.into_iter().map(Into::into).collect(),
            // A filter is for one instruction set, and kills a program that uses another.
            may_filter_calls: !own().any(installed::is_32_bit_executable),
        };
        Self { spec, settings, sandbox, stop }
    }

    /// What a confined call can still reach on this system, such as "sockets".
    pub fn loopholes(&self) -> Result<Vec<&'static str>> {
        // Confinement applies to one thread, so a spare thread can test it.
        let tried = thread::scope(|scope| {
            let trial = thread::Builder::new().spawn_scoped(scope, || self.sandbox.enter(None))?;
            trial.join().map_err(|_| io::Error::other("the trial crashed"))?
        });
        tried.map_err(Error::io("confine a process"))
    }

    /// Compresses `input`.
    pub fn compress(&self, input: &[u8], access: Access) -> Result<Answer> {
        self.call(input, None, access)
    }

    /// Decompresses `input` to at most `limit` bytes.
    pub fn decompress(&self, input: &[u8], limit: u64, access: Access) -> Result<Answer> {
        self.call(input, Some(limit), access)
    }

    fn call(&self, input: &[u8], restore_limit: Option<u64>, access: Access) -> Result<Answer> {
        let folder = temporary_folder()?;
        let (path, output) = (folder.path().join("in"), folder.path().join("out"));
        fs::write(&path, input).map_err(Error::io("write a temporary file"))?;
        let sandbox = (access == Access::Confined).then(|| self.sandbox.clone());
        let file = FileInfo::new("", "", input.len() as u64, &ltcb_files::sha256_hex(input));
        let job = Job {
            file: file.into_input(path),
            spec: self.spec.clone(),
            settings: self.settings.clone(),
            shares_worker: false,
            single_call: Some(SingleCall { restore_limit, output: output.clone().into(), sandbox }),
        };
        let outcome = supervise(&job, &|| self.stop.load(Ordering::Relaxed), &|_, _| ())?.outcome;
        if let Some(file) = self.spec.program().and_then(Program::changed_file) {
            return Ok(Err(format!("its own file {} changed", file.display())));
        }
        match outcome {
            Ok(_) => fs::read(output).map(Ok).map_err(Error::io("read a temporary file")),
            // A full disk is no evidence against the codec.
            Err(failure) if failure.is_transient() => {
                Err(Error::io("call the codec")(io::Error::other(failure.reason)))
            }
            Err(failure) => Ok(Err(failure.reason)),
        }
    }
}
