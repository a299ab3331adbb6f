//! Suite files: the description of a run, in TOML.
//!
//! Version 1 has the data, codecs and programs. Version 2 adds the settings, libraries and
//! dictionaries, and version 3 `exclude`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fmt, slice};

use ltcb_corpus::Exclusions;
use ltcb_corpus::text_file::{self, Kind};
use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use toml::Spanned;

use crate::description::is_manifest_path;
use crate::error::line_at;
use crate::json_error::in_plain_words;
use crate::settings::known_keys;
use crate::{
    CodecChoice, Error, FileKind, NamedFile, ProgramCommands, Result, RunDescription, Settings,
};

const VERSION: u32 = 3;
/// The keys that are not settings.
const LISTS_AND_VERSION: [&str; 8] =
    ["version", "corpora", "paths", "exclude", "codecs", "programs", "libraries", "dictionaries"];
const JOBS: &str = "jobs";
/// It follows from `jobs`, so nobody sets it.
const DERIVED_SETTING: &str = "overlapped";

#[derive(Default)]
struct SuiteFile {
    corpora: Vec<String>,
    paths: Vec<PathBuf>,
    exclude: Vec<Spanned<String>>,
    codecs: Vec<Spanned<String>>,
    programs: Vec<Spanned<ProgramEntry>>,
    libraries: Vec<Spanned<NamedFile>>,
    dictionaries: Vec<Spanned<NamedFile>>,
    /// Every other key. One that is not the name of a setting is refused later.
    settings: Vec<(Spanned<String>, toml::Value)>,
}

// By hand, because `#[serde(flatten)]` would lose the settings' places in the file.
impl<'de> Deserialize<'de> for SuiteFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for SuiteFile {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a suite")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(key) = map.next_key::<Spanned<String>>()? {
            match key.get_ref().as_str() {
                // `read_toml` has checked it.
                "version" => map.next_value::<IgnoredAny>().map(drop)?,
                "corpora" => self.corpora = map.next_value()?,
                "paths" => self.paths = map.next_value()?,
                "exclude" => self.exclude = map.next_value()?,
                "codecs" => self.codecs = map.next_value()?,
                "programs" => self.programs = map.next_value()?,
                "libraries" => self.libraries = map.next_value()?,
                "dictionaries" => self.dictionaries = map.next_value()?,
                _ => self.settings.push((key, map.next_value()?)),
            }
        }
        Ok(self)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProgramEntry {
    name: String,
    compress: String,
    decompress: String,
    version: Option<String>,
}

impl RunDescription {
    /// Reads a suite file. Relative paths in the file start at its own folder.
    pub fn read_suite(path: &Path) -> Result<Self> {
        let suite: SuiteFile = text_file::read_toml(path, VERSION).map_err(with_placement_hint)?;
        let has_settings = !suite.settings.is_empty();
        let mut description = read_settings(suite.settings, path)?;
        let folder = from_current_folder(path.parent().unwrap_or(Path::new("")));

        for name in suite.corpora {
            let is_manifest = is_manifest_path(&name);
            let name = if is_manifest { folder.join(name).to_string_lossy().into() } else { name };
            description.corpora.push(name);
        }
        description.paths.extend(suite.paths.iter().map(|path| folder.join(path)));
        for pattern in suite.exclude {
            Exclusions::new(slice::from_ref(pattern.get_ref()), &[])
                .map_err(|error| error_at(path, pattern.span(), &error.to_string()))?;
            description.exclude.push(pattern.into_inner());
        }
        for spec in suite.codecs {
            description.codecs.push(CodecChoice::Spec(spec.into_inner()));
        }
        for entry in suite.programs {
            let ProgramEntry { name, compress, decompress, version } = entry.into_inner();
            let program =
                ProgramCommands { name, compress, decompress, version, folder: folder.into() };
            description.codecs.push(CodecChoice::Program(program));
        }
        let in_folder = |entry: &Spanned<NamedFile>| {
            NamedFile::new(&entry.get_ref().name, folder.join(&entry.get_ref().path))
        };
        description.codecs.extend(suite.libraries.iter().map(in_folder).map(CodecChoice::Library));
        description.dictionaries.extend(suite.dictionaries.iter().map(in_folder));
        if !has_settings && description == Self::default() {
            let cause = "the suite names no data, codec or setting";
            return Err(text_file::error_at(path, 1, cause).into());
        }
        Ok(description)
    }
}

impl Error {
    /// If this error is about an entry of the suite at `path`, adds that file and line.
    #[must_use]
    pub fn located_in_suite(self, path: &Path) -> Self {
        // A pipe cannot be read again.
        let read_again = path.is_file().then(|| text_file::read_toml::<SuiteFile>(path, VERSION));
        let Some(Ok(suite)) = read_again else { return self };
        let span = match &self {
            Self::Spec { spec, .. } => {
                suite.codecs.iter().find(|codec| codec.get_ref() == spec).map(Spanned::span)
            }
            Self::Program { name, .. } => suite
                .programs
                .iter()
                .rfind(|entry| entry.get_ref().name == *name)
                .map(Spanned::span),
            Self::NamedFile { kind, name, .. } => {
                let files =
                    if *kind == FileKind::Library { &suite.libraries } else { &suite.dictionaries };
                files.iter().rfind(|entry| entry.get_ref().name == *name).map(Spanned::span)
            }
            _ => None,
        };
        match span {
            Some(span) => error_at(path, span, &self.to_string()),
            None => self,
        }
    }
}

/// The shortest spelling of `folder`, so that a baseline stores the same paths on every machine.
fn from_current_folder(folder: &Path) -> &Path {
    let relative = env::current_dir().ok().and_then(|current| folder.strip_prefix(current).ok());
    relative.or(folder.strip_prefix(".").ok()).unwrap_or(folder)
}

/// In TOML, a line that is added at the end of a suite belongs to its last table.
fn with_placement_hint(mut error: ltcb_corpus::Error) -> ltcb_corpus::Error {
    if let ltcb_corpus::Error::Text { cause, .. } = &mut error
        && let Some((key, _)) =
            cause.strip_prefix("unknown key `").and_then(|rest| rest.split_once('`'))
        && setting_name(key).is_ok()
    {
        *cause = format!("the setting `{key}` must go above the first [[programs]] or other table");
    }
    error
}

/// A description with the suite's settings, and nothing else.
fn read_settings(
    mut entries: Vec<(Spanned<String>, toml::Value)>,
    path: &Path,
) -> Result<RunDescription> {
    entries.sort_by_key(|(key, _)| key.span().start);

    let mut description = RunDescription::default();
    let mut names = Vec::new();
    for (key, value) in entries {
        let refuse = |cause: String| error_at(path, key.span(), &cause);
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
fn setting_name(key: &str) -> std::result::Result<String, String> {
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

fn one_setting(name: &str, value: &toml::Value) -> std::result::Result<RunDescription, String> {
    // JSON would turn these into null, which means that the setting is not given.
    if value.as_float().is_some_and(|number| !number.is_finite()) {
        return Err("write a finite number".into());
    }
    let value = serde_json::to_value(value).map_err(|error| in_plain_words(&error))?;
    let mut description = RunDescription::default();
    if name == JOBS {
        description.jobs = serde_json::from_value(value).map_err(|error| in_plain_words(&error))?;
    } else {
        description.settings = Settings::from_entry(name, value)?;
    }
    description.validate().map_err(|invalid| invalid.to_string())?;
    Ok(description)
}

fn error_at(path: &Path, span: Range<usize>, cause: &str) -> Error {
    let text = path.is_file().then(|| Kind::SUITE.read(path).ok()).flatten().unwrap_or_default();
    text_file::error_at(path, line_at(&text, span.start), cause).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> std::result::Result<RunDescription, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        RunDescription::read_suite(file.path()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_setting_is_spelt_as_in_the_results_or_as_its_flag() {
        let settings = Settings {
            size_only: true,
            block_size: Some(65_536),
            timeout_seconds: Some(10.0),
            memory_limit: Some(2 << 30),
            overlapped: false,
            raw: true,
            statistic: Some(crate::Statistic::Median),
            min_time_seconds: Some(2.0),
            runs: Some(7),
            threads: Some(2),
        };
        let expected = RunDescription { settings, jobs: Some(3), ..RunDescription::default() };
        for text in [
            "size_only = true\nblock_size = 65536\ntimeout_seconds = 10.0\nmemory_limit = '2G'",
            "size-only = true\nblock-size = '64K'\ntimeout = 10\nmemory-limit = 2147483648",
        ] {
            let rest =
                "jobs = 3\nraw = true\nstatistic = 'median'\nmin-time = 2\nruns = 7\nthreads = 2";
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
            ("timeout = '5'", "expected a number"),
            ("memory_limit = 512", "add M or G"),
            ("size_only = 'yes'", "expected a boolean"),
            ("threads = 0", "from 1 to 1024"),
            ("runs = 0", "from 1 to 1000000"),
            ("min_time = -1", "from 0 to 86400 seconds"),
            ("statistic = 'mean'", "`best` or `median`"),
            ("jobs = 0", "from 1 to 4096"),
            ("jobs = 1.5", "expected a whole number"),
            ("overlapped = true", "unknown key `overlapped`"),
            ("[settings]", "unknown key `settings`"),
            ("version = 4", "format version 4 is newer"),
            ("exclude = ['[a']", "cannot exclude `[a`"),
        ] {
            let error = read(&format!("codecs = ['gzip']\n{text}")).unwrap_err();
            assert!(error.contains("line 2") && error.contains(message), "{text}: {error}");
        }
        let appended = read("[[programs]]\nblock_size = 64").unwrap_err();
        assert!(appended.contains("line 2: the setting `block_size` must go above"), "{appended}");
        let twice = read("timeout = 1\ntimeout_seconds = 2").unwrap_err();
        assert!(twice.contains("line 2: `timeout_seconds` is set twice"), "{twice}");
    }
}
