//! The one description of a run.

use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use serde::{Deserialize, Serialize};

use crate::{InvalidSetting, Settings};

/// More threads and processes than this would only be a typing mistake.
const MAX_JOBS_AT_ONCE: usize = 4096;

/// What to measure, and how: the data, the codecs and programs, and the settings.
///
/// Nothing in it has been looked up yet. Relative paths start at the current folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunDescription {
    /// Names of built-in corpora, and paths of manifests.
    pub corpora: Vec<String>,
    /// The user's own files and folders.
    pub paths: Vec<PathBuf>,
    /// Patterns of what to leave out of those.
    pub exclude: Vec<String>,
    /// The codecs, programs and libraries, in the order of their rows.
    pub codecs: Vec<CodecChoice>,
    /// The dictionaries that its specs may name.
    pub dictionaries: Vec<NamedFile>,
    /// The models that they may name, each a folder or an `OWNER/REPOSITORY`.
    pub models: Vec<NamedFile>,
    /// The settings of every row.
    pub settings: Settings,
    /// How many jobs run at once, if the user chose. See [`jobs_at_once`](Self::jobs_at_once).
    pub jobs: Option<usize>,
}

/// One thing that a run measures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CodecChoice {
    /// A spec as typed. It may sweep, and may end in any of the run's programs.
    Spec(String),
    /// An external program, measured alone.
    Program(ProgramCommands),
    /// A shared library. It is measured at its default level, unless a spec gives it levels.
    Library(NamedFile),
}

/// A library, a dictionary or a model as typed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedFile {
    /// Its name in specs.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
}

impl NamedFile {
    /// The file at `path`, which specs call `name`.
    pub fn new(name: &str, path: impl Into<PathBuf>) -> Self {
        Self { name: name.to_owned(), path: path.into() }
    }

    /// Adds it to `files`, in place of any of the same name.
    pub(crate) fn set_in(&self, files: &mut Vec<Self>) {
        files.retain(|file| file.name.to_lowercase() != self.name.to_lowercase());
        files.push(self.clone());
    }
}

/// An external program as typed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProgramCommands {
    /// Its name in specs.
    pub name: String,
    /// The command that compresses.
    pub compress: String,
    /// The command that decompresses.
    pub decompress: String,
    /// A command that prints its version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Where relative paths in the commands start. Empty for the current folder.
    #[serde(skip)]
    pub folder: PathBuf,
}

impl ProgramCommands {
    /// A program with no version command, whose paths start at the current folder.
    pub fn new(name: &str, compress: &str, decompress: &str) -> Self {
        let [name, compress, decompress] = [name, compress, decompress].map(str::to_owned);
        Self { name, compress, decompress, version: None, folder: PathBuf::new() }
    }

    /// The same program, with commands that work from the current folder, and no version command.
    #[must_use]
    pub fn for_current_folder(&self) -> Self {
        let folder = self.folder.to_string_lossy();
        let reword = |command: &str| match shlex::try_quote(&folder) {
            Ok(quoted) if !folder.is_empty() => format!("cd {quoted} && {command}"),
            _ => command.into(),
        };
        Self::new(&self.name, &reword(&self.compress), &reword(&self.decompress))
    }
}

impl RunDescription {
    /// Adds the data and codecs of `later`. Its settings override these, unless at their defaults.
    pub fn add(&mut self, later: Self) {
        self.override_settings(&later);
        self.corpora.extend(later.corpora);
        self.paths.extend(later.paths);
        add_new(&mut self.exclude, later.exclude.into_iter());
        self.codecs.extend(later.codecs);
        self.dictionaries.extend(later.dictionaries);
        self.models.extend(later.models);
    }

    /// Takes each setting that `later` does not leave at its default, and nothing else.
    pub fn override_settings(&mut self, later: &Self) {
        self.settings.override_with(&later.settings);
        self.jobs = later.jobs.or(self.jobs);
    }

    /// Uses `specs` if no codec or program is given.
    pub fn default_to_codecs(&mut self, specs: &[&str]) {
        if self.codecs.is_empty() {
            self.codecs.extend(specs.iter().map(|spec| CodecChoice::Spec((*spec).to_owned())));
        }
    }

    /// Checks each setting's range.
    pub fn validate(&self) -> Result<(), InvalidSetting> {
        if self.jobs.is_some_and(|jobs| !(1..=MAX_JOBS_AT_ONCE).contains(&jobs)) {
            let rule = format!("the number of jobs at once is from 1 to {MAX_JOBS_AT_ONCE}");
            return Err(InvalidSetting(rule));
        }
        self.settings.validate()
    }

    /// Whether it names a corpus or a path.
    pub fn has_data(&self) -> bool {
        !self.corpora.is_empty() || !self.paths.is_empty()
    }

    /// The specs among its codecs.
    pub fn specs(&self) -> impl Iterator<Item = &String> {
        self.codecs.iter().filter_map(|choice| match choice {
            CodecChoice::Spec(spec) => Some(spec),
            _ => None,
        })
    }

    /// The programs among its codecs.
    pub fn programs(&self) -> impl Iterator<Item = &ProgramCommands> {
        self.codecs.iter().filter_map(|choice| match choice {
            CodecChoice::Program(program) => Some(program),
            _ => None,
        })
    }

    /// The libraries among its codecs.
    pub fn libraries(&self) -> impl Iterator<Item = &NamedFile> {
        self.codecs.iter().filter_map(|choice| match choice {
            CodecChoice::Library(library) => Some(library),
            _ => None,
        })
    }

    /// How many jobs run at once on this machine: by default all cores for sizes, and one for times.
    pub fn jobs_at_once(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        self.jobs.unwrap_or_else(|| if self.settings.size_only { cores() } else { 1 })
    }

    /// The settings as a plan and its results have them, with `overlapped` worked out.
    pub fn effective_settings(&self) -> Settings {
        let overlapped = !self.settings.size_only && self.jobs_at_once() > 1;
        Settings { overlapped, ..self.settings.clone() }
    }
}

/// Whether an entry of `corpora` is a path, and not the name of a built-in corpus.
pub(crate) fn is_manifest_path(name: &str) -> bool {
    name.contains(['/', '.'])
}

/// Appends each of `entries` that `list` does not have yet.
pub(crate) fn add_new<T: PartialEq>(list: &mut Vec<T>, entries: impl Iterator<Item = T>) {
    for entry in entries {
        if !list.contains(&entry) {
            list.push(entry);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_timed_jobs_count_as_overlapped() {
        let overlapped = |size_only, jobs| {
            let settings = Settings { size_only, ..Settings::default() };
            let description = RunDescription { settings, jobs, ..RunDescription::default() };
            description.effective_settings().overlapped
        };
        assert!(overlapped(false, Some(2)));
        assert!(!overlapped(false, Some(1)) && !overlapped(false, None));
        assert!(!overlapped(true, Some(2)));
    }
}
