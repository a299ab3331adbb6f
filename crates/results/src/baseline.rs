//! The sizes that a run is held to, and how to measure them again.

use std::collections::HashSet;
use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ltcb_corpus::text_file::{self, Kind};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::description::add_new;
use crate::error::line_at;
use crate::json::{TRAILER, parse_versioned, write_list};
use crate::json_error::{Fault, line_of_key};
use crate::settings::{Entries, known_keys};
use crate::{
    CodecChoice, Error, NamedFile, ProgramCommands, Result, Results, RunDescription, Settings,
};

const FORMAT: &str = "ltcb-baseline";
/// Version 2 adds libraries, dictionaries and the settings other than `block_size`. Version 3 adds
/// `exclude` and [`Baseline::CHECKOUT`]. A baseline is written in the first version that can hold it.
const VERSION: u32 = 3;
/// Any other key must be a setting that does not depend on the machine.
const KEYS: [&str; 12] = [
    "format",
    "version",
    "block_size",
    "corpora",
    "paths",
    "exclude",
    "codecs",
    "programs",
    "libraries",
    "dictionaries",
    "files",
    "sizes",
];

/// What to measure, and what it came to when it was last accepted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default)]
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
    /// Patterns of what to leave out of those.
    pub exclude: Vec<String>,
    /// Specs.
    pub codecs: Vec<String>,
    /// External programs, each of which is also measured alone.
    pub programs: Vec<BaselineProgram>,
    /// Shared libraries.
    pub libraries: Vec<NamedFile>,
    /// The dictionaries that the specs name.
    pub dictionaries: Vec<NamedFile>,
    /// The files that the sizes are of.
    pub files: Vec<BaselineFile>,
    /// At most one for each file and codec.
    pub sizes: Vec<BaselineSize>,
    /// Each setting that has no field above, unless it is at its default.
    #[serde(flatten)]
    other_settings: Entries,
}

fn checked_already<'de, D: serde::Deserializer<'de>>(key: D) -> std::result::Result<(), D::Error> {
    IgnoredAny::deserialize(key).map(drop)
}

/// An external program, as `--program` takes it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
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
    /// Stands for the name of the checkout's folder, at the start of a corpus's or a file's name.
    pub const CHECKOUT: &str = ".";

    /// Reads a baseline, which may have been edited by hand.
    pub fn read(path: &Path) -> Result<Self> {
        let text = Kind::BASELINE.read(path)?;
        let baseline: Self = parse_versioned(&text, path, 0, FORMAT, VERSION)?;
        for (name, value) in baseline.setting_entries() {
            let at_key = |cause| text_file::error_at(path, line_of_key(&text, &name, 0), cause);
            check_setting(&name, value).map_err(at_key)?;
        }
        baseline.first_fault().map_or(Ok(baseline), |fault| Err(fault.located(&text, path)))
    }

    /// The run that measures these sizes again.
    pub fn description(&self) -> RunDescription {
        let specs = self.codecs.iter().cloned().map(CodecChoice::Spec);
        let programs =
            self.programs.iter().map(|BaselineProgram { name, compress, decompress }| {
                CodecChoice::Program(ProgramCommands::new(name, compress, decompress))
            });
        let libraries = self.libraries.iter().cloned().map(CodecChoice::Library);
        RunDescription {
            corpora: self.corpora.clone(),
            paths: self.paths.iter().map(PathBuf::from).collect(),
            exclude: self.exclude.clone(),
            codecs: specs.chain(programs).chain(libraries).collect(),
            dictionaries: self.dictionaries.clone(),
            // `read` has refused any entry that is not a setting.
            settings: Settings::from_entries(self.setting_entries()).unwrap_or_default(),
            jobs: None,
        }
    }

    /// Adds the data, codecs and programs of `description`. A program, library or dictionary replaces
    /// one of the same name, and its paths must start at the current folder. Settings that can change a size change only
    /// in [`accept`](Self::accept).
    pub fn add(&mut self, description: &RunDescription) {
        let paths = description.paths.iter().map(|path| portable(path).display().to_string());
        add_new(&mut self.corpora, description.corpora.iter().cloned());
        add_new(&mut self.paths, paths);
        add_new(&mut self.exclude, description.exclude.iter().cloned());
        add_new(&mut self.codecs, description.specs().cloned());
        self.other_settings.extend(description.settings.of_sampling().changed_entries());
        for program in description.programs() {
            self.set_program(&program.name, &program.compress, &program.decompress);
        }
        description.libraries().for_each(|file| file.set_in(&mut self.libraries));
        description.dictionaries.iter().for_each(|file| file.set_in(&mut self.dictionaries));
    }

    fn setting_entries(&self) -> Entries {
        let block_size = self.block_size.map(|bytes| ("block_size".to_owned(), bytes.into()));
        block_size.into_iter().chain(self.other_settings.clone()).collect()
    }

    fn first_fault(&self) -> Option<Fault> {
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

    /// Takes the settings, files and sizes of `results` in place of its own, and sorts every list.
    pub fn accept(&mut self, results: &Results) {
        let sampling = self.description().settings.of_sampling();
        let mut settings = results.run.settings.affecting_sizes();
        self.block_size = settings.block_size.take();
        self.other_settings = settings.changed_entries();
        self.other_settings.extend(sampling.changed_entries());
        self.files = Vec::from_iter(results.files.iter().map(|info| BaselineFile {
            corpus: info.corpus.clone(),
            file: info.file.clone(),
            sha256: info.sha256.clone(),
        }));
        self.sizes = Vec::from_iter(results.rows.iter().filter_map(|row| {
            let (codec, corpus, file) = (row.codec.clone(), row.corpus.clone(), row.file.clone());
            Some(BaselineSize { codec, corpus, file, bytes: row.compressed_bytes? })
        }));
        for names in [&mut self.corpora, &mut self.paths, &mut self.exclude, &mut self.codecs] {
            names.sort();
            names.dedup();
        }
        self.programs.sort();
        self.libraries.sort();
        self.dictionaries.sort();
        self.files.sort();
        self.sizes.sort();
    }

    /// Writes JSON with one entry to a line, and nothing that depends on the machine or the day.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let named_files = [("libraries", &self.libraries), ("dictionaries", &self.dictionaries)];
        let named_files =
            Vec::from_iter(named_files.into_iter().filter(|(_, files)| !files.is_empty()));
        let mut names = self.files.iter().flat_map(|file| [&file.corpus, &file.file]);
        let has_checkout = names.any(|name| name.split('/').next() == Some(Self::CHECKOUT));
        let version = if has_checkout || !self.exclude.is_empty() {
            VERSION
        } else if self.other_settings.is_empty() && named_files.is_empty() {
            1
        } else {
            2
        };
        write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{version}")?;
        for (name, value) in self.setting_entries() {
            write!(output, ",\"{name}\":{value}")?;
        }
        let names = [("corpora", &self.corpora), ("paths", &self.paths), ("codecs", &self.codecs)];
        let exclude = (!self.exclude.is_empty()).then_some(("exclude", &self.exclude));
        for (key, names) in names.into_iter().chain(exclude) {
            write_list(output, key, names)?;
            output.write_all(b"\n]")?;
        }
        write_list(output, "programs", &self.programs)?;
        output.write_all(b"\n]")?;
        for (key, files) in named_files {
            write_list(output, key, files)?;
            output.write_all(b"\n]")?;
        }
        write_list(output, "files", &self.files)?;
        output.write_all(b"\n]")?;
        write_list(output, "sizes", &self.sizes)?;
        output.write_all(TRAILER)
    }
}

/// `path` from the current folder if it is inside that, as `$PWD/data` is, so that it holds in any checkout.
fn portable(path: &Path) -> &Path {
    match env::current_dir().ok().and_then(|current| path.strip_prefix(current).ok()) {
        Some(inside) if inside.as_os_str().is_empty() => Path::new("."),
        inside => inside.unwrap_or(path),
    }
}

fn check_setting(name: &str, value: serde_json::Value) -> std::result::Result<(), String> {
    if !Settings::names().iter().any(|known| known == name) {
        return Err(format!("unknown field `{name}` {}", known_keys(name, &KEYS)));
    }
    let setting = Settings::from_entry(name, value)?;
    if setting.affecting_sizes() != setting && setting.of_sampling() != setting {
        return Err(format!("`{name}` cannot change a size, so it belongs in a suite or a flag"));
    }
    Ok(())
}

impl Error {
    /// If this error is about an entry of the baseline at `path`, adds that file
    /// and line.
    #[must_use]
    pub fn located_in_baseline(self, path: &Path) -> Self {
        let (list, entry) = match &self {
            Self::Spec { spec, .. } => ("codecs", spec),
            Self::File(ltcb_corpus::Error::Pattern { pattern, .. }) => ("exclude", pattern),
            Self::Program { name, .. } => ("programs", name),
            Self::NamedFile { kind, name, .. } => (kind.list(), name),
            Self::File(ltcb_corpus::Error::UnknownCorpus { name, .. }) => ("corpora", name),
            _ => return self,
        };
        match line_of_entry(path, list, entry) {
            Some(line) => text_file::error_at(path, line, &self).into(),
            None => self,
        }
    }
}

fn line_of_entry(path: &Path, list: &str, entry: &str) -> Option<usize> {
    let text = Kind::BASELINE.read(path).ok()?;
    let list_start = text.find(&format!("\"{list}\""))?;
    let offset = list_start + text[list_start..].find(&serde_json::to_string(entry).ok()?)?;
    Some(line_at(&text, offset))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Run;

    fn read(text: &[u8]) -> Result<Baseline> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        Baseline::read(file.path())
    }

    #[test]
    fn a_description_survives_a_baseline_but_for_its_limits() {
        let program = CodecChoice::Program(ProgramCommands::new("mine", "./c", "./d"));
        let mut description = RunDescription {
            corpora: vec!["calgary".into()],
            paths: vec!["data".into()],
            codecs: vec![
                CodecChoice::Spec("xz:1..2".into()),
                program,
                CodecChoice::Library(NamedFile::new("so", "a.so")),
            ],
            dictionaries: vec![NamedFile::new("words", "words.txt")],
            ..RunDescription::default()
        };
        description.settings.block_size = Some(4096);
        description.settings.raw = true;
        description.settings.runs = Some(7);
        let mut run = Run { settings: description.settings.clone(), ..Run::default() };
        run.settings.timeout_seconds = Some(5.0);

        let (mut baseline, mut written) = (Baseline::default(), Vec::new());
        baseline.add(&description);
        baseline.accept(&Results::new(run, Vec::new(), Vec::new()));
        baseline.write(&mut written).unwrap();
        assert_eq!(read(&written).unwrap().description(), description);
        assert!(written.starts_with(br#"{"format":"ltcb-baseline","version":2,"#));
    }

    #[test]
    fn a_limit_is_refused_and_not_silently_dropped() {
        let text = b"{\"format\":\"ltcb-baseline\",\"version\":1,\n\"timeout_seconds\":5}";
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains("line 2: `timeout_seconds` cannot change a size"), "{error}");
    }
}
