//! What was measured, with what, and where (Arnold and Bell, section 3.1).

use std::collections::BTreeSet;
use std::path::PathBuf;

use ltcb_codec::SpecText;
use ltcb_files::Input;
use serde::{Deserialize, Serialize};

use crate::description::is_manifest_path;
use crate::{RunDescription, Settings};

/// When, where and how a run was started.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
    /// The manifests that it was given, as typed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub manifests: Vec<String>,
    /// The user's own files and folders, as typed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<String>,
    /// The patterns of what was left out of those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<String>,
    /// For other readers: false for a run of format version 1, which timed each job in one go.
    #[serde(default)]
    pub sampled_in_rounds: bool,
    /// If this run resumed others, those runs, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resumed: Vec<Run>,
}

impl Run {
    /// Records where the data of `description` is, unless it is a built-in corpus.
    pub fn name_data(&mut self, description: &RunDescription) {
        let manifests = description.corpora.iter().filter(|name| is_manifest_path(name));
        self.manifests = manifests.cloned().collect();
        self.paths = description.paths.iter().map(|path| path.to_string_lossy().into()).collect();
        self.exclude.clone_from(&description.exclude);
    }
}

/// A computer. The default is blank, for a row that no machine measured.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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

/// Exactly which codec a label stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
    /// The last stage, if it is a shared library.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub library: Option<UsedFile>,
    /// The other libraries that loading that one brought in.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub linked: Vec<UsedFile>,
    /// The dictionary that it was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dictionary: Option<UsedFile>,
    /// Its pretrained model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<UsedFile>,
    /// If it trains dictionaries, a hash of the files that it had to train on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub training_sha256: Option<String>,
    /// The run's setting `threads`, unless this codec is a program, which is never spread.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spread_threads: Option<usize>,
    /// What it wrote for a fixed sample, if the run was saved to a file that can be resumed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<Fingerprint>,
    /// The label that it was measured under, if a report has given it another.
    #[serde(skip)]
    pub renamed_from: Option<String>,
    /// Its size was typed into a report, and nothing has proved it. No results file holds such a one.
    #[serde(skip)]
    pub is_entered: bool,
}

/// Exactly which library, dictionary or model was used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsedFile {
    /// As typed.
    pub path: String,
    /// Its SHA-256.
    pub sha256: String,
}

/// What a codec did with the fixed sample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Fingerprint {
    /// It compressed it.
    Wrote {
        /// The size of its output.
        bytes: u64,
        /// The hash of its output.
        sha256: String,
    },
    /// It could not.
    Failed,
}

impl Fingerprint {
    /// The size of the output, if there was any.
    pub fn bytes(&self) -> Option<u64> {
        if let Self::Wrote { bytes, .. } = self { Some(*bytes) } else { None }
    }
}

impl CodecInfo {
    /// A codec with no external program.
    pub fn new(codec: &str, spec: &str, version: &str) -> Self {
        let [codec, spec, version] = [codec, spec, version].map(str::to_owned);
        Self { codec, spec, version, ..Self::default() }
    }

    /// Its stages with every parameter. None if they cannot be read, as in a file that was edited.
    pub fn stages(&self) -> Option<SpecText> {
        SpecText::from_label(&self.spec)
    }

    /// Its stages with the parameters that were typed. A label that merging has numbered has none.
    pub fn typed_stages(&self) -> Option<SpecText> {
        let typed = self.renamed_from.as_ref().unwrap_or(&self.codec);
        SpecText::from_label(typed).filter(|_| !self.is_entered)
    }

    /// Whether the label, the spec, the versions and the hashes are all those of `other`.
    pub fn is_same_build(&self, other: &Self) -> bool {
        // Format version 2 has neither of these.
        let comparable = |info: &Self| {
            let mut info = Self { fingerprint: None, ..info.clone() };
            info.program.iter_mut().for_each(|program| program.files.clear());
            info
        };
        self.codec == other.codec && comparable(self) == comparable(other)
    }

    /// Whether rows by `earlier` can stand as its own.
    pub fn can_reuse_rows_of(&self, earlier: &Self) -> bool {
        let fingerprints = self.fingerprint.as_ref().zip(earlier.fingerprint.as_ref());
        self.is_same_build(earlier) && fingerprints.is_none_or(|(now, then)| now == then)
    }
}

/// Exactly which external program ran.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProgramInfo {
    /// The command that compresses, as typed.
    pub compress: String,
    /// The command that decompresses, as typed.
    pub decompress: String,
    /// The hash of the executable or, if the commands use more than that, of the sorted hashes of it all.
    pub sha256: String,
    /// Whether its commands are ltcb's own, so that its spec alone measures it again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub known_tool: bool,
    /// The files that its commands name, apart from executables.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub files: BTreeSet<ProgramFile>,
}

/// A file that a program needs, and that is no part of any compressed size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProgramFile {
    /// From the program's folder.
    pub path: String,
    /// Its size.
    pub bytes: u64,
}

impl ProgramInfo {
    /// A program with these commands and this hash.
    pub fn new(compress: &str, decompress: &str, sha256: &str) -> Self {
        let [compress, decompress, sha256] = [compress, decompress, sha256].map(str::to_owned);
        Self { compress, decompress, sha256, known_tool: false, files: BTreeSet::new() }
    }
}

/// Exactly which file a name stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
    /// The format of the file on disk, if it is one of the user's and is compressed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub packed_as: Option<String>,
    /// Whether the size, the hash and the rows are of what that decompresses to.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unpacked: bool,
    /// Its block size, in a run that has several. The corpus's name then ends in `@` and that size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block_size: Option<u64>,
}

impl From<&Input> for FileInfo {
    fn from(input: &Input) -> Self {
        let Input { corpus, name: file, bytes, sha256, md5, sha1, packed_as, .. } = input.clone();
        let (unpacked, block_size) = (input.is_unpacked, input.block_size);
        Self { corpus, file, bytes, sha256, md5, sha1, packed_as, unpacked, block_size }
    }
}

impl FileInfo {
    /// A file with no other checksum than its SHA-256.
    pub fn new(corpus: &str, file: &str, bytes: u64, sha256: &str) -> Self {
        let [corpus, file, sha256] = [corpus, file, sha256].map(str::to_owned);
        Self { corpus, file, bytes, sha256, ..Self::default() }
    }

    /// This file as an input to measure, once it has been found at `path`.
    pub fn into_input(self, path: PathBuf) -> Input {
        let Self { corpus, file: name, bytes, sha256, md5, sha1, packed_as, .. } = self;
        let input = Input { corpus, name, path, bytes, sha256, md5, sha1, ..Input::default() };
        Input { packed_as, is_unpacked: self.unpacked, block_size: self.block_size, ..input }
    }

    /// The name of its corpus, without any block size.
    pub fn plain_corpus(&self) -> &str {
        let with_size = self.corpus.rsplit_once('@').filter(|_| self.block_size.is_some());
        with_size.map_or(&self.corpus, |(name, _)| name)
    }

    /// The corpus and name, which no other file of the same results has.
    pub fn key(&self) -> (&str, &str) {
        (&self.corpus, &self.file)
    }
}
