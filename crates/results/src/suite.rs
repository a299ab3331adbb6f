//! Suite files: the description of a run, in TOML.
//!
//! Version 1 has the data, codecs and programs. Version 2 adds the settings, libraries and
//! dictionaries, and version 3 models, `exclude`, `count`, `split`, `unpack`, several block sizes
//! and the statistic `steady`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fmt};

use ltcb_codec::did_you_mean;
use ltcb_files::{FileError, TextFile, TextKind};
use serde::Deserialize;
use toml::Spanned;

use crate::description::is_manifest_path;
use crate::settings::known_keys;
use crate::{CodecChoice, NamedFile, ProgramCommands, Result, RunDescription, Settings};

const VERSION: u32 = 3;
const LISTS_AND_VERSION: [&str; 9] = [
    "version",
    "corpora",
    "paths",
    "exclude",
    "codecs",
    "programs",
    "libraries",
    "dictionaries",
    "models",
];
const JOBS: &str = "jobs";
/// It follows from `jobs`, so nobody sets it.
const DERIVED_SETTING: &str = "overlapped";

/// The keys that are not settings.
#[derive(Default, Deserialize)]
#[serde(default)]
struct SuiteFile {
    corpora: Vec<String>,
    paths: Vec<PathBuf>,
    exclude: Vec<Spanned<String>>,
    codecs: Vec<Spanned<String>>,
    programs: Vec<Spanned<ProgramCommands>>,
    libraries: Vec<Spanned<NamedFile>>,
    dictionaries: Vec<Spanned<NamedFile>>,
    models: Vec<Spanned<NamedFile>>,
}

impl RunDescription {
    /// Reads a suite file. Relative paths in the file start at its own folder.
    pub fn read_suite(path: &Path) -> Result<Self> {
        let (file, suite) = read(path)?;
        // Read apart, because `#[serde(flatten)]` would lose their places in the file.
        let entries: BTreeMap<Spanned<String>, toml::Value> =
            file.parse_toml(VERSION, |_| String::new())?;
        let mut settings = Vec::from_iter(entries);
        settings.retain(|(key, _)| !LISTS_AND_VERSION.contains(&key.get_ref().as_str()));
        let has_settings = !settings.is_empty();
        let mut description = read_settings(settings, &file)?;
        let folder = from_current_folder(path.parent().unwrap_or(Path::new("")));

        for name in suite.corpora {
            let is_manifest = is_manifest_path(&name);
            let name = if is_manifest { folder.join(name).to_string_lossy().into() } else { name };
            description.corpora.push(name);
        }
        description.paths.extend(suite.paths.iter().map(|path| folder.join(path)));
        for pattern in suite.exclude {
            if let Err(error) = glob::Pattern::new(pattern.get_ref()) {
                let cause = format!("cannot exclude `{pattern}`: {}", error.msg);
                return Err(file.error_at(pattern.span().start, cause).into());
            }
            description.exclude.push(pattern.into_inner());
        }
        let specs = suite.codecs.into_iter().map(Spanned::into_inner);
        description.codecs.extend(specs.map(CodecChoice::Spec));
        for entry in suite.programs {
            let program = ProgramCommands { folder: folder.into(), ..entry.into_inner() };
            description.codecs.push(CodecChoice::Program(program));
        }
        let in_folder = |entry: &Spanned<NamedFile>| {
            NamedFile::new(&entry.get_ref().name, folder.join(&entry.get_ref().path))
        };
        description.codecs.extend(suite.libraries.iter().map(in_folder).map(CodecChoice::Library));
        description.dictionaries.extend(suite.dictionaries.iter().map(in_folder));
        // Any other model is a repository.
        let model = |entry| Some(in_folder(entry)).filter(|model| model.path.is_dir());
        let models =
            suite.models.iter().map(|entry| model(entry).unwrap_or(entry.get_ref().clone()));
        description.models.extend(models);
        if !has_settings && description == Self::default() {
            let cause = "the suite names no data, codec or setting";
            return Err(file.error_at(0, cause).into());
        }
        Ok(description)
    }

    /// An error about the entry called `name` in a list of the suite at `path`, if it has one.
    pub fn error_in_suite(
        path: &Path,
        list: &str,
        name: &str,
        cause: impl fmt::Display,
    ) -> Option<FileError> {
        // A pipe cannot be read again.
        let (file, suite) = path.is_file().then(|| read(path).ok())??;
        let named = |files: &[Spanned<NamedFile>]| {
            Some(files.iter().rfind(|f| f.get_ref().name == name)?.span())
        };
        let span = match list {
            "codecs" => suite.codecs.iter().find(|spec| spec.get_ref() == name)?.span(),
            "programs" => suite.programs.iter().rfind(|entry| entry.get_ref().name == name)?.span(),
            "libraries" => named(&suite.libraries)?,
            "dictionaries" => named(&suite.dictionaries)?,
            "models" => named(&suite.models)?,
            _ => return None,
        };
        Some(file.error_at(span.start, cause))
    }
}

fn read(path: &Path) -> Result<(TextFile, SuiteFile), FileError> {
    // In TOML, a line that is added at the end of a suite belongs to its last table.
    let hint = |key: &str| match setting_name(key) {
        Ok(_) => format!("; the setting `{key}` must go above the first table"),
        Err(_) => did_you_mean(key, ["name", "compress", "decompress", "version", "path"]),
    };
    let file = TextKind::SUITE.read(path)?;
    file.parse_toml(VERSION, hint).map(|suite| (file, suite))
}

/// The shortest spelling of `folder`, so that a baseline stores the same paths on every machine.
fn from_current_folder(folder: &Path) -> &Path {
    let relative = env::current_dir().ok().and_then(|current| folder.strip_prefix(current).ok());
    relative.or(folder.strip_prefix(".").ok()).unwrap_or(folder)
}

/// A description with the suite's settings, and nothing else.
fn read_settings(
    mut entries: Vec<(Spanned<String>, toml::Value)>,
    file: &TextFile,
) -> Result<RunDescription, FileError> {
    entries.sort_by_key(|(key, _)| key.span().start);

    let mut description = RunDescription::default();
    let mut names = Vec::new();
    for (key, value) in entries {
        let refuse = |cause: String| file.error_at(key.span().start, cause);
        let name = setting_name(key.get_ref()).map_err(refuse)?;
        if names.contains(&name) {
            return Err(refuse(format!("`{name}` is set twice")));
        }
        let setting = one_setting(&name, &value);
        description.add(setting.map_err(|cause| refuse(format!("`{key}`: {cause}")))?);
        names.push(name);
    }
    Ok(description)
}

/// The setting that `key` stands for. A key may be spelt as the setting's flag is.
fn setting_name(key: &str) -> Result<String, String> {
    let mut names = Settings::names();
    names.retain(|name| name != DERIVED_SETTING);
    names.push(JOBS.into());

    let typed = key.replace('-', "_");
    let is_meant =
        |name: &&String| **name == typed || name.strip_suffix("_seconds") == Some(&typed);
    names.iter().find(is_meant).cloned().ok_or_else(|| {
        let keys = LISTS_AND_VERSION.into_iter().chain(names.iter().map(String::as_str));
        format!("unknown key `{key}` {}", known_keys(key, &Vec::from_iter(keys)))
    })
}

fn one_setting(name: &str, value: &toml::Value) -> Result<RunDescription, String> {
    // JSON would turn these into null, which means that the setting is not given.
    if value.as_float().is_some_and(|number| !number.is_finite()) {
        return Err("write a finite number".into());
    }
    let value = serde_json::to_value(value).map_err(|error| error.to_string())?;
    let mut description = RunDescription::default();
    if name == JOBS {
        description.jobs = serde_json::from_value(value).map_err(|error| error.to_string())?;
    } else {
        description.settings = Settings::from_entry(name, value)?;
    }
    description.validate().map_err(|invalid| invalid.to_string())?;
    Ok(description)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<RunDescription, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        RunDescription::read_suite(file.path()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_setting_is_spelt_as_in_the_results_or_as_its_flag() {
        let settings = Settings {
            size_only: true,
            block_size: vec![65_536],
            split: None,
            unpack: None,
            timeout_seconds: Some(10.0),
            memory_limit: Some(2 << 30),
            overlapped: false,
            raw: true,
            statistic: Some(crate::Statistic::Median),
            min_time_seconds: Some(2.0),
            runs: Some(7),
            threads: Some(2),
            count: true,
        };
        let expected = RunDescription { settings, jobs: Some(3), ..RunDescription::default() };
        for text in [
            "size_only = true\nblock_size = 65536\ntimeout_seconds = 10.0\nmemory_limit = '2G'",
            "size-only = true\nblock-size = '64K'\ntimeout = 10\nmemory-limit = 2147483648",
        ] {
            let rest = "jobs = 3\nraw = true\nstatistic = 'median'\nmin-time = 2\nruns = 7\nthreads = 2\ncount = true";
            assert_eq!(read(&format!("{text}\n{rest}")).as_ref(), Ok(&expected));
        }
    }

    #[test]
    fn a_wrong_setting_is_refused_with_its_line() {
        for (text, message) in [
            ("block_size = 63", "`block_size`: a block is at least 64"),
            ("block_size = -1", "expected a number of bytes"),
            ("block_size = '64X'", "`64X` is not a size"),
            ("blok_size = 64", "did you mean `block_size`?"),
            ("timeout = 0", "above zero"),
            ("timeout = nan", "finite"),
            ("timeout = '5'", "invalid type: string"),
            ("memory_limit = 512", "add M or G"),
            ("size_only = 'yes'", "expected a boolean"),
            ("threads = 0", "from 1 to 1024"),
            ("runs = 0", "from 1 to 1000000"),
            ("min_time = -1", "from 0 to 86400 seconds"),
            ("statistic = 'mean'", "`steady`, `best`, `median`"),
            ("jobs = 0", "from 1 to 4096"),
            ("jobs = 1.5", "invalid type: floating point"),
            ("overlapped = true", "unknown key `overlapped`"),
            ("[settings]", "unknown key `settings`"),
            ("version = 4", "format version 4 is newer"),
            ("exclude = ['[a']", "cannot exclude `[a`"),
        ] {
            let error = read(&format!("codecs = ['gzip']\n{text}")).unwrap_err();
            assert!(error.contains("line 2") && error.contains(message), "{text}: {error}");
        }
        let appended = read("[[programs]]\nblock_size = 64").unwrap_err();
        assert!(appended.contains("line 2") && appended.contains("`block_size` must go above"));
        let twice = read("timeout = 1\ntimeout_seconds = 2").unwrap_err();
        assert!(twice.contains("line 2: `timeout_seconds` is set twice"), "{twice}");
    }
}
