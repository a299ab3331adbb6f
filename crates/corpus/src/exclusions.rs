//! What a folder holds besides the user's data.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::{Error, Result};

/// In a linked worktree or a submodule, `.git` is a file.
const VERSION_CONTROL: [&str; 9] =
    [".git", ".hg", ".svn", ".bzr", ".jj", ".sl", ".pijul", "_darcs", ".fslckout"];
/// How the rows and the summary of a run start in CSV.
const CSV_HEADERS: [&str; 2] =
    ["corpus,file,codec,status,original_bytes,", "corpus,codec,files,files_ok,"];

/// Why a file or folder is not measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    VersionControl,
    OwnOutput,
    Pattern,
    Repeated,
}

impl Reason {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::VersionControl => "version control",
            Self::OwnOutput => "ltcb's own output",
            Self::Pattern => "excluded",
            Self::Repeated => "counted under another name",
        }
    }
}

/// What to leave out, beside version control and all that is recognisably ltcb's own.
#[derive(Debug, Default)]
pub struct Exclusions {
    /// Each with whether it is for folders only.
    patterns: Vec<(Pattern, bool)>,
    outputs: HashSet<FileId>,
    /// Where standard output and standard error go.
    streams: HashSet<FileId>,
}

impl Exclusions {
    /// Leaves out what fits the `patterns` of `--exclude`, the files and folders `outputs`, and
    /// the files that this process prints to.
    pub fn new(patterns: &[String], outputs: &[PathBuf]) -> Result<Self> {
        let patterns = patterns.iter().map(|typed| pattern(typed)).collect::<Result<_>>()?;
        let streams = ["/dev/fd/1", "/dev/fd/2"].iter().filter_map(FileId::at).collect();
        Ok(Self { patterns, outputs: outputs.iter().filter_map(FileId::at).collect(), streams })
    }

    /// For a path that the user named, perhaps through the shell's `*`.
    pub(crate) fn of_named(&self, typed: &Path, metadata: &Metadata) -> Option<Reason> {
        if self.streams.contains(&FileId::of(typed, metadata)) {
            return Some(Reason::OwnOutput);
        }
        (typed.file_name().is_some() && self.fits(typed, metadata)).then_some(Reason::Pattern)
    }

    /// For what lies at `relative` in the folder `typed`.
    pub(crate) fn of_entry(
        &self,
        typed: &Path,
        relative: &Path,
        metadata: &Metadata,
    ) -> Option<Reason> {
        let path = typed.join(relative);
        let name = path.file_name().unwrap_or_default();
        if is_version_control(name) || name == "CVS" && path.join("Entries").exists() {
            Some(Reason::VersionControl)
        } else if self.fits(relative, metadata) || self.fits(&path, metadata) {
            Some(Reason::Pattern)
        } else {
            self.is_own(&path, metadata).then_some(Reason::OwnOutput)
        }
    }

    fn fits(&self, path: &Path, metadata: &Metadata) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        self.patterns.iter().any(|(pattern, is_for_folders)| {
            (metadata.is_dir() || !is_for_folders) && pattern.matches_with(&rooted(path), options)
        })
    }

    /// Whether it is one of ltcb's own outputs.
    pub fn is_own(&self, path: &Path, metadata: &Metadata) -> bool {
        let id = FileId::of(path, metadata);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_companion = (name.ends_with(".lock") || name.ends_with(".slurm")) && {
            let owner = path.with_extension("");
            owner.metadata().is_ok_and(|metadata| self.is_own(&owner, &metadata))
        };
        let is_temporary = name.strip_prefix(".ltcb-").is_some_and(|random| random.len() == 6);
        self.outputs.contains(&id)
            || self.streams.contains(&id)
            || is_companion
            || is_temporary
            || metadata.is_dir() && (name.ends_with(".json.slurm") || is_cache(path))
            || metadata.is_file() && starts_as_own_format(path)
    }
}

/// Whether `name` is that of a version-control system's folder.
pub fn is_version_control(name: impl AsRef<OsStr>) -> bool {
    VERSION_CONTROL.iter().any(|known| name.as_ref() == *known)
}

/// A pattern fits the end of a path, or all of it if it starts with `/` or `./`.
fn pattern(typed: &str) -> Result<(Pattern, bool)> {
    let refuse = |cause: &str| Error::Pattern { pattern: typed.into(), cause: cause.into() };
    let text = rooted(typed.as_ref());
    if text.is_empty() {
        return Err(refuse("it names nothing"));
    }
    let start = if typed.starts_with('/') || typed.starts_with("./") { "" } else { "/**" };
    let pattern = Pattern::new(&format!("{start}{text}")).map_err(|error| refuse(error.msg))?;
    Ok((pattern, typed.ends_with('/')))
}

/// Each name in `path`, after a `/`.
fn rooted(path: &Path) -> String {
    let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    names.map(|name| format!("/{}", name.as_os_str().display())).collect()
}

/// Every fetch leaves a lock in `partial/`, named by a hash.
fn is_cache(folder: &Path) -> bool {
    let mut entries = fs::read_dir(folder.join("partial")).into_iter().flatten().flatten();
    entries.any(|entry| {
        let name = entry.file_name();
        let key = name.to_str().and_then(|name| name.strip_suffix(".lock"));
        key.is_some_and(|key| key.len() == 16 && key.bytes().all(|byte| byte.is_ascii_hexdigit()))
    })
}

fn starts_as_own_format(path: &Path) -> bool {
    let mut bytes = Vec::with_capacity(128);
    // A file that cannot be read is reported when it is hashed.
    let _ = File::open(path).and_then(|file| file.take(128).read_to_end(&mut bytes));
    ltcb_files::starts_as_own_json(&bytes)
        || CSV_HEADERS.iter().any(|header| bytes.starts_with(header.as_bytes()))
}

/// Equal for all the names of one file.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] Option<PathBuf>);

impl FileId {
    #[cfg(unix)]
    pub(crate) fn of(_path: &Path, metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self((metadata.dev(), metadata.ino()))
    }

    #[cfg(not(unix))]
    pub(crate) fn of(path: &Path, _metadata: &Metadata) -> Self {
        Self(path.canonicalize().ok())
    }

    fn at(path: impl AsRef<Path>) -> Option<Self> {
        Some(Self::of(path.as_ref(), &fs::metadata(&path).ok()?))
    }
}
