//! Measured rows, with all that is needed to repeat them. `docs/formats.md` describes the file.

mod file;
pub(crate) mod json;
mod provenance;
mod resume;
mod row;
mod soundness;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

pub use file::{Existing, ResultsFile};
pub use provenance::{CodecInfo, FileInfo, Machine, ProgramInfo, Run};
pub use row::{Row, Status, TimedAs, Timing};

use crate::Result;

/// Everything that a run found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// When, where and how it ran.
    pub run: Run,
    /// The codecs of the plan, whether or not they have rows yet.
    pub codecs: Vec<CodecInfo>,
    /// The files of the plan, whether or not they have rows yet.
    pub files: Vec<FileInfo>,
    /// At most one row for each file and codec.
    pub rows: Vec<Row>,
}

impl Results {
    pub(crate) fn new(run: Run, codecs: Vec<CodecInfo>, files: Vec<FileInfo>) -> Self {
        Self { run, codecs, files, rows: Vec::new() }
    }

    /// Reads a results file. If its last record is half written, `warn` hears that it is dropped.
    pub fn read(path: &Path, warn: &dyn Fn(&str)) -> Result<Self> {
        json::read(path, warn)
    }

    /// Like [`read`](Self::read), from the bytes of a file. `name` stands for it in messages.
    pub fn parse(bytes: &[u8], name: &Path, warn: &dyn Fn(&str)) -> Result<Self> {
        json::parse(bytes, name, warn)
    }

    /// Writes the JSON of a results file.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        json::write(self, output)
    }

    /// Puts the rows in the order of the files and, within a file, of the codecs.
    pub fn sort(&mut self) {
        let files: HashMap<_, _> = self.files.iter().map(FileInfo::key).zip(0_usize..).collect();
        let codecs: HashMap<_, _> = self.codecs.iter().map(|c| &*c.codec).zip(0_usize..).collect();
        self.rows.sort_by_cached_key(|row| {
            (files.get(&(&*row.corpus, &*row.file)).copied(), codecs.get(&*row.codec).copied())
        });
    }
}
