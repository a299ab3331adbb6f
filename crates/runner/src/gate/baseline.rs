//! The sizes that a run is held to, and how to measure them again.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use ltcb_corpus::text_file;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::json_error::Fault;
use crate::results::json::{TRAILER, parse_versioned, write_list};
use crate::{Result, Results, Settings};

const FORMAT: &str = "ltcb-baseline";
const VERSION: u32 = 1;

/// What to measure, and what it came to when it was last accepted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Baseline {
    #[serde(rename = "format", deserialize_with = "checked_already")]
    _format: (),
    #[serde(rename = "version", deserialize_with = "checked_already")]
    _version: (),
    /// The size of the independent blocks, if files are cut into any.
    pub block_size: Option<u64>,
    /// Names of built-in corpora, and paths of manifests.
    pub corpora: Vec<String>,
    /// The user's own files and folders.
    pub paths: Vec<String>,
    /// Specs.
    pub codecs: Vec<String>,
    /// External programs, each of which is also measured alone.
    pub programs: Vec<BaselineProgram>,
    /// The files that the sizes are of.
    pub files: Vec<BaselineFile>,
    /// At most one for each file and codec.
    pub sizes: Vec<BaselineSize>,
}

fn checked_already<'de, D: serde::Deserializer<'de>>(key: D) -> std::result::Result<(), D::Error> {
    IgnoredAny::deserialize(key).map(drop)
}

/// An external program, as `--program` takes it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BaselineProgram {
    /// Its name in specs.
    pub name: String,
    /// The command that compresses.
    pub compress: String,
    /// The command that decompresses.
    pub decompress: String,
}

/// Exactly which file a name stood for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BaselineFile {
    /// The corpus.
    pub corpus: String,
    /// The file's name within its corpus.
    pub file: String,
    /// Its SHA-256.
    pub sha256: String,
}

/// One file by one codec.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BaselineSize {
    /// The codec. It comes first, so that a change to one codec is one hunk of a diff.
    pub codec: String,
    /// The corpus.
    pub corpus: String,
    /// The file.
    pub file: String,
    /// The compressed size.
    pub bytes: u64,
}

impl Baseline {
    /// Reads a baseline, which may have been edited by hand.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text_file::read(path)?;
        let baseline: Self = parse_versioned(&text, path, 0, FORMAT, VERSION)?;
        baseline.first_fault().map_or(Ok(baseline), |fault| Err(fault.located(&text, path)))
    }

    fn first_fault(&self) -> Option<Fault> {
        if self.block_size.is_some_and(|bytes| bytes < Settings::SMALLEST_BLOCK) {
            return Some(Fault {
                key: "block_size",
                index: 0,
                cause: "a block is at least 64 bytes",
            });
        }
        let (mut files, mut sizes) = (HashSet::new(), HashSet::new());
        for (index, BaselineFile { corpus, file, .. }) in self.files.iter().enumerate() {
            if !files.insert((corpus, file)) {
                return Some(Fault { key: "sha256", index, cause: "this file is listed twice" });
            }
        }
        self.sizes.iter().enumerate().find_map(|(index, size)| {
            let cause = if !files.contains(&(&size.corpus, &size.file)) {
                "this size's file is not in the list of files"
            } else if !sizes.insert((&size.codec, &size.corpus, &size.file)) {
                "this size repeats an earlier one's file and codec"
            } else {
                return None;
            };
            Some(Fault { key: "bytes", index, cause })
        })
    }

    /// Adds a program, in place of any of that name.
    pub fn set_program(&mut self, name: &str, compress: &str, decompress: &str) {
        self.programs.retain(|program| !program.name.eq_ignore_ascii_case(name));
        let [name, compress, decompress] = [name, compress, decompress].map(str::to_owned);
        self.programs.push(BaselineProgram { name, compress, decompress });
    }

    /// Takes the files and sizes of `results` in place of its own, and sorts every list.
    pub fn accept(&mut self, results: &Results) {
        self.block_size = results.run.settings.block_size;
        self.files = Vec::from_iter(results.files.iter().map(|info| BaselineFile {
            corpus: info.corpus.clone(),
            file: info.file.clone(),
            sha256: info.sha256.clone(),
        }));
        self.sizes = Vec::from_iter(results.rows.iter().filter_map(|row| {
            let (codec, corpus, file) = (row.codec.clone(), row.corpus.clone(), row.file.clone());
            Some(BaselineSize { codec, corpus, file, bytes: row.compressed_bytes? })
        }));
        for names in [&mut self.corpora, &mut self.paths, &mut self.codecs] {
            names.sort();
            names.dedup();
        }
        self.programs.sort();
        self.files.sort();
        self.sizes.sort();
    }

    /// Writes JSON with one entry to a line, and nothing that depends on the machine or the day.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION}")?;
        if let Some(size) = self.block_size {
            write!(output, ",\"block_size\":{size}")?;
        }
        let names = [("corpora", &self.corpora), ("paths", &self.paths), ("codecs", &self.codecs)];
        for (key, names) in names {
            write_list(output, key, names)?;
            output.write_all(b"\n]")?;
        }
        write_list(output, "programs", &self.programs)?;
        output.write_all(b"\n]")?;
        write_list(output, "files", &self.files)?;
        output.write_all(b"\n]")?;
        write_list(output, "sizes", &self.sizes)?;
        output.write_all(TRAILER)
    }
}
