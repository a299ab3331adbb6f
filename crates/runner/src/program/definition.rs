//! A program's commands, and the identity of the files that they name.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::Path;
use std::time::SystemTime;

use ltcb_codec::StageText;
use ltcb_results::{Error, ProgramCommands, ProgramInfo, Result};
use serde::{Deserialize, Serialize};

use super::command::CommandLine;

/// A pair of commands that compress and decompress.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    name: String,
    pub(super) compress: CommandLine,
    pub(super) decompress: CommandLine,
    version: Option<String>,
    /// Covers the executables, and the scripts and dictionaries that the commands name.
    sha256: String,
    stamps: Vec<Stamp>,
}

/// Enough to notice cheaply that a file was rebuilt during a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Stamp {
    path: OsString,
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        let modified = metadata.modified().ok().filter(|time| *time >= SystemTime::UNIX_EPOCH);
        Ok(Self { path: path.into(), bytes: metadata.len(), modified })
    }
}

/// The hash that covers `files`, and their stamps.
fn identify(files: BTreeSet<&Path>) -> std::result::Result<(String, Vec<Stamp>), String> {
    let (mut hashes, mut stamps) = (BTreeSet::new(), Vec::new());
    for path in files {
        let unreadable = |error| format!("cannot read {}: {error}", path.display());
        stamps.push(Stamp::of(path).map_err(unreadable)?);
        hashes.insert(ltcb_corpus::sha256_file(path).map_err(unreadable)?);
    }
    let sha256 = match hashes.first() {
        Some(only) if hashes.len() == 1 => only.clone(),
        _ => ltcb_corpus::sha256_hex(String::from_iter(hashes).as_bytes()),
    };
    Ok((sha256, stamps))
}

impl Program {
    /// Splits the commands into words and finds their files, with relative paths starting at `base`.
    pub fn new(name: &str, compress: &str, decompress: &str, base: &Path) -> Result<Self> {
        let refuse = |cause: String| Error::Program { name: name.to_owned(), cause };
        if !StageText::is_name(name) {
            return Err(refuse("a name is letters, digits, `-`, `_` and `.`".into()));
        }
        let compress = CommandLine::parse(compress, base).map_err(refuse)?;
        let decompress = CommandLine::parse(decompress, base).map_err(refuse)?;

        let files = compress.files().chain(decompress.files());
        let (sha256, stamps) = identify(files.collect()).map_err(refuse)?;
        Ok(Self { name: name.to_owned(), compress, decompress, version: None, sha256, stamps })
    }

    pub(crate) fn from_commands(commands: &ProgramCommands) -> Result<Self> {
        let ProgramCommands { name, compress, decompress, version, folder, .. } = commands;
        let program = Self::new(name, compress, decompress, folder)?;
        match version {
            Some(command) => program.with_version_command(command, folder),
            None => Ok(program),
        }
    }

    /// The same program, with its commands reworded so that their paths start at the current folder.
    pub fn commands_from_current_folder(commands: &ProgramCommands) -> Result<ProgramCommands> {
        let ProgramCommands { name, compress, decompress, folder, .. } = commands;
        let reword = |text: &str| {
            CommandLine::text_from_current_folder(text, folder)
                .map_err(|cause| Error::Program { name: name.clone(), cause })
        };
        Ok(ProgramCommands::new(name, &reword(compress)?, &reword(decompress)?))
    }

    /// Runs `command` now, and records the first line that it prints as the program's version.
    pub fn with_version_command(mut self, command: &str, base: &Path) -> Result<Self> {
        let version = CommandLine::parse(command, base).and_then(|command| command.first_line());
        self.version =
            Some(version.map_err(|cause| Error::Program { name: self.name.clone(), cause })?);
        Ok(self)
    }

    /// The name that specs and rows call it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| format!("SHA-256 {:.12}", self.sha256))
    }

    pub(crate) fn info(&self) -> ProgramInfo {
        ProgramInfo::new(self.compress.text(), self.decompress.text(), &self.sha256)
    }

    /// The executables, and the files that the commands name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.stamps.iter().map(|stamp| stamp.path.as_ref())
    }

    /// Accepts another machine's copies of the files, whatever their dates, if their bytes are the
    /// same. Otherwise [`changed_file`](Self::changed_file) names one from now on.
    pub(crate) fn verify_on_this_machine(&mut self) {
        match identify(self.files().collect()) {
            Ok((sha256, stamps)) if sha256 == self.sha256 => self.stamps = stamps,
            _ if self.changed_file().is_some() => {}
            _ => self.stamps.iter_mut().for_each(|stamp| stamp.bytes = u64::MAX),
        }
    }

    /// A file of the program that is no longer the one that was hashed.
    pub(crate) fn changed_file(&self) -> Option<&Path> {
        let changed = |stamp: &&Stamp| Stamp::of(stamp.path.as_ref()).ok().as_ref() != Some(stamp);
        self.stamps.iter().find(changed).map(|stamp| stamp.path.as_ref())
    }
}
