//! Mean bpc commit by commit: one JSON object to a line, oldest first.

use std::io::{self, Write};
use std::path::Path;

use ltcb_corpus::text_file;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::json::parse_versioned;

const FORMAT: &str = "ltcb-history";
const VERSION: u32 = 1;

/// What `ltcb check --history` has recorded.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// Oldest first.
    pub commits: Vec<Commit>,
}

/// One line of a history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Commit {
    format: String,
    version: u32,
    /// The commit's name.
    pub commit: String,
    /// When it was measured.
    pub date: String,
    /// One for each codec that was ok on every file of a corpus.
    pub readings: Vec<Reading>,
}

/// One codec over one corpus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Reading {
    /// The corpus.
    pub corpus: String,
    /// The codec.
    pub codec: String,
    /// The mean of the files' bpc.
    pub mean_bpc: f64,
}

impl Reading {
    /// A reading of these.
    pub fn new(corpus: String, codec: String, mean_bpc: f64) -> Self {
        Self { corpus, codec, mean_bpc }
    }
}

impl History {
    /// Reads a history.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text_file::read(path)?;
        let lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let parse = |(before, line)| parse_versioned(line, path, before, FORMAT, VERSION);
        Ok(Self { commits: lines.map(parse).collect::<Result<_>>()? })
    }

    /// Adds a commit at the end or, if it has a line already, replaces that.
    pub fn record(&mut self, commit: String, date: String, readings: Vec<Reading>) {
        let new = Commit { format: FORMAT.into(), version: VERSION, commit, date, readings };
        match self.commits.iter_mut().find(|old| old.commit == new.commit) {
            Some(old) => *old = new,
            None => self.commits.push(new),
        }
    }

    /// Writes every line.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        self.commits.iter().try_for_each(|commit| {
            serde_json::to_writer(&mut *output, commit)?;
            writeln!(output)
        })
    }
}
