//! The sizes that a run is held to, and how to measure them again.

use std::collections::HashSet;
use std::env;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ltcb_files::{FileError, TextKind};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::description::add_new;
use crate::json::{self, write_list};
use crate::settings::known_keys;
use crate::{
    CodecChoice, NamedFile, ProgramCommands, Result, Results, RunDescription, Settings, Statistic,
};

const FORMAT: &str = "ltcb-baseline";
/// Version 2 adds libraries, dictionaries and the settings other than `block_size`. Version 3 adds
/// models, `exclude`, [`Baseline::CHECKOUT`], counts, `split`, `unpack`, several block sizes and
/// the statistic `steady`. A baseline is written in the first version that can hold it.
const VERSION: u32 = 3;
/// Any other key must be a setting that does not depend on the machine.
const KEYS: &str = "format version corpora paths exclude codecs programs libraries dictionaries models files sizes";

/// What to measure, and what it came to when it was last accepted.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Baseline {
    /// Those that can change a size, and those of sampling. Each is stored under its own name.
    #[serde(skip)]
    pub settings: Settings,
    /// Names of built-in corpora, and paths of manifests.
    pub corpora: Vec<String>,
    /// The user's own files and folders.
    pub paths: Vec<String>,
    /// Patterns of what to leave out of those.
    pub exclude: Vec<String>,
    /// Specs.
    pub codecs: Vec<String>,
    /// External programs, each of which is also measured alone.
    pub programs: Vec<ProgramCommands>,
    /// Shared libraries.
    pub libraries: Vec<NamedFile>,
    /// The dictionaries that the specs name.
    pub dictionaries: Vec<NamedFile>,
    /// The models that they name.
    pub models: Vec<NamedFile>,
    /// The files that the sizes are of.
    pub files: Vec<BaselineFile>,
    /// At most one for each file and codec.
    pub sizes: Vec<BaselineSize>,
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
    /// The instructions of compressing and of decompressing, if they were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub instructions: Option<[u64; 2]>,
    /// The type of processor and the compilers that those hold for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counted_with: Option<String>,
}

impl Baseline {
    /// Stands for the name of the checkout's folder, at the start of a corpus's or a file's name.
    pub const CHECKOUT: &str = ".";

    /// Reads a baseline, which may have been edited by hand.
    pub fn read(path: &Path) -> Result<Self> {
        let file = TextKind::BASELINE.read(path)?;
        let mut baseline: Self = json::parse_versioned(&file, &file.text, FORMAT, VERSION)?;
        let is_setting = |key: &str| !KEYS.split(' ').any(|known| known == key);
        for (name, text) in json::values(&file).iter().filter(|(key, _)| is_setting(key)) {
            let setting = read_setting(name, json::parse(&file, text.get())?);
            let setting = setting.map_err(|cause| json::error_at(&file, text.get(), cause))?;
            baseline.settings.override_with(&setting);
        }
        let Some((list, index, cause)) = baseline.first_fault() else { return Ok(baseline) };
        Err(json::error_at_entry(&file, list, index, cause).into())
    }

    /// An error about the entry called `name` in a list of the baseline at `path`, if it has one.
    pub fn error_in(path: &Path, list: &str, name: &str, cause: impl Display) -> Option<FileError> {
        let file = TextKind::BASELINE.read(path).ok()?;
        let entries: Vec<Value> = json::parse(&file, json::values(&file).get(list)?.get()).ok()?;
        let index = entries.iter().position(|entry| entry == name || entry["name"] == name)?;
        Some(json::error_at_entry(&file, list, index, cause))
    }

    /// The run that measures these sizes again.
    pub fn description(&self) -> RunDescription {
        let specs = self.codecs.iter().cloned().map(CodecChoice::Spec);
        let programs = self.programs.iter().cloned().map(CodecChoice::Program);
        let libraries = self.libraries.iter().cloned().map(CodecChoice::Library);
        RunDescription {
            corpora: self.corpora.clone(),
            paths: self.paths.iter().map(PathBuf::from).collect(),
            exclude: self.exclude.clone(),
            codecs: specs.chain(programs).chain(libraries).collect(),
            dictionaries: self.dictionaries.clone(),
            models: self.models.clone(),
            settings: self.settings.clone(),
            jobs: None,
        }
    }

    /// Adds the data, codecs and programs of `description`. A program or a named file
    /// replaces one of the same name. Only [`accept`](Self::accept) takes settings that change sizes.
    pub fn add(&mut self, description: &RunDescription) {
        let paths = description.paths.iter().map(|path| portable(path).display().to_string());
        add_new(&mut self.corpora, description.corpora.iter().cloned());
        add_new(&mut self.paths, paths);
        add_new(&mut self.exclude, description.exclude.iter().cloned());
        add_new(&mut self.codecs, description.specs().cloned());
        self.settings.override_with(&description.settings.of_sampling());
        for program in description.programs() {
            self.programs.retain(|other| !other.name.eq_ignore_ascii_case(&program.name));
            self.programs.push(program.for_current_folder());
        }
        description.libraries().for_each(|file| file.set_in(&mut self.libraries));
        description.dictionaries.iter().for_each(|file| file.set_in(&mut self.dictionaries));
        description.models.iter().for_each(|model| model.set_in(&mut self.models));
    }

    fn first_fault(&self) -> Option<(&'static str, usize, &'static str)> {
        let (mut files, mut sizes) = (HashSet::new(), HashSet::new());
        for (index, BaselineFile { corpus, file, .. }) in self.files.iter().enumerate() {
            if !files.insert((corpus, file)) {
                return Some(("files", index, "this file is listed twice"));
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
            Some(("sizes", index, cause))
        })
    }

    /// Takes the settings, files and sizes of `results` in place of its own, and sorts every list.
    pub fn accept(&mut self, results: &Results) {
        let sampling = self.settings.of_sampling();
        self.settings = results.run.settings.affecting_sizes();
        self.settings.override_with(&sampling);
        self.settings.count = results.run.settings.count;
        self.files = Vec::from_iter(results.files.iter().map(|info| BaselineFile {
            corpus: info.corpus.clone(),
            file: info.file.clone(),
            sha256: info.sha256.clone(),
        }));
        self.sizes = Vec::from_iter(results.rows.iter().filter_map(|row| {
            let (codec, corpus, file) = (row.codec.clone(), row.corpus.clone(), row.file.clone());
            let (instructions, counted_with) = (row.instructions(), row.counted_with.clone());
            let bytes = row.compressed_bytes?;
            Some(BaselineSize { codec, corpus, file, bytes, instructions, counted_with })
        }));
        for names in [&mut self.corpora, &mut self.paths, &mut self.exclude, &mut self.codecs] {
            names.sort();
            names.dedup();
        }
        self.programs.sort_by(|a, b| a.name.cmp(&b.name));
        self.libraries.sort();
        self.dictionaries.sort();
        self.models.sort();
        self.files.sort();
        self.sizes.sort();
    }

    /// Writes JSON with one entry to a line, and nothing that depends on the machine or the day.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let named_files = [
            ("libraries", &self.libraries),
            ("dictionaries", &self.dictionaries),
            ("models", &self.models),
        ];
        let named_files =
            Vec::from_iter(named_files.into_iter().filter(|(_, files)| !files.is_empty()));
        let mut names = self.files.iter().flat_map(|file| [&file.corpus, &file.file]);
        let has_checkout = names.any(|name| name.split('/').next() == Some(Self::CHECKOUT));
        let settings = self.settings.changed_entries();
        let has_new_setting =
            ["count", "split", "unpack"].iter().any(|new| settings.contains_key(*new))
                || self.settings.block_size.len() > 1
                || self.settings.statistic == Some(Statistic::Steady);
        let has_new_list = !self.exclude.is_empty() || !self.models.is_empty();
        let version = if has_checkout || has_new_setting || has_new_list {
            VERSION
        } else if settings.keys().all(|name| name == "block_size") && named_files.is_empty() {
            1
        } else {
            2
        };
        write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{version}")?;
        for (name, value) in settings {
            write!(output, ",\"{name}\":{value}")?;
        }
        let names = [("corpora", &self.corpora), ("paths", &self.paths), ("codecs", &self.codecs)];
        let exclude = (!self.exclude.is_empty()).then_some(("exclude", &self.exclude));
        for (key, names) in names.into_iter().chain(exclude) {
            write_list(output, key, names)?;
        }
        write_list(output, "programs", &self.programs)?;
        for (key, files) in named_files {
            write_list(output, key, files)?;
        }
        write_list(output, "files", &self.files)?;
        write_list(output, "sizes", &self.sizes)?;
        output.write_all(b"}\n")
    }
}

/// `path` from the current folder if it is inside that, as `$PWD/data` is, so that it holds in any checkout.
fn portable(path: &Path) -> &Path {
    match env::current_dir().ok().and_then(|current| path.strip_prefix(current).ok()) {
        Some(inside) if inside.as_os_str().is_empty() => Path::new("."),
        inside => inside.unwrap_or(path),
    }
}

fn read_setting(name: &str, value: Value) -> Result<Settings, String> {
    if !Settings::names().iter().any(|known| known == name) {
        let keys = Vec::from_iter(KEYS.split(' ').chain(["block_size"]));
        return Err(format!("unknown field `{name}` {}", known_keys(name, &keys)));
    }
    let setting = Settings::from_entry(name, value)?;
    let Settings { size_only, timeout_seconds, memory_limit, overlapped, .. } = setting;
    if size_only || overlapped || timeout_seconds.is_some() || memory_limit.is_some() {
        return Err(format!("`{name}` cannot change a size, so it belongs in a suite or a flag"));
    }
    Ok(setting)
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
        let library = CodecChoice::Library(NamedFile::new("so", "a.so"));
        let mut description = RunDescription {
            corpora: vec!["calgary".into()],
            paths: vec!["data".into()],
            codecs: vec![CodecChoice::Spec("xz:1..2".into()), program, library],
            dictionaries: vec![NamedFile::new("words", "words.txt")],
            ..RunDescription::default()
        };
        description.settings.block_size = vec![4096];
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
}
