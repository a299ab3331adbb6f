//! Programs whose commands ltcb knows, from `tools.toml`.

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use ltcb_codec::{StageText, did_you_mean};
use ltcb_results::ProgramCommands;
use serde::Deserialize;

use super::definition::{Program, ToolSettings};
use super::parameters;

const ENDING: &str = "-cli";
/// A folder with no files, so that the `a` of `zpaq a` is never taken for one of the user's.
const NO_FOLDER: &str = "/dev/null";
const THREADS: &str = "threads";

/// Each tool's version, and whether it takes its newer option. They are kept by the tool's hash, so
/// that a sweep asks only once.
static ANSWERS: Mutex<BTreeMap<String, (Option<String>, bool)>> = Mutex::new(BTreeMap::new());

static TOOLS: LazyLock<Vec<KnownTool>> = LazyLock::new(|| read().unwrap_or_default());

/// A program that a spec can name with no commands.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownTool {
    name: String,
    #[serde(default)]
    aliases: Vec<String>,
    /// What it is, in a few words.
    pub summary: String,
    /// The Debian packages that have it, with spaces between.
    pub package: Option<String>,
    /// The command that compresses, with `{level}` and its keys in braces.
    compress: String,
    /// Takes its place when `threads` is not 1.
    compress_with_threads: Option<String>,
    /// The command that decompresses.
    decompress: String,
    /// An option that both commands get, if the version command succeeds with it.
    newer_option: Option<String>,
    /// A command that prints its version, if it has one.
    pub version: Option<String>,
    /// How the line with the version starts, if that is not the first.
    #[serde(default)]
    version_starts: String,
    /// Its levels, if it has any.
    pub levels: Option<ToolLevels>,
    /// Each key with its default.
    #[serde(default)]
    pub keys: BTreeMap<String, String>,
    /// Variables that its commands get.
    #[serde(default)]
    environment: BTreeMap<String, String>,
    /// Whether its commands follow its documentation, and have never been run.
    #[serde(default)]
    pub untested: bool,
}

/// The levels of a [`KnownTool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolLevels {
    /// The lowest.
    pub min: i32,
    /// The highest.
    pub max: i32,
    /// The one used when a spec names none.
    pub default: i32,
}

impl KnownTool {
    /// All of them, by name.
    pub fn all() -> &'static [Self] {
        &TOOLS
    }

    /// Those that are on `PATH`.
    pub fn installed() -> impl Iterator<Item = &'static Self> {
        TOOLS.iter().filter(|tool| tool.missing_executable().is_none())
    }

    /// The one that a spec calls `name`, in lower case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let name = name.strip_suffix(ENDING)?;
        TOOLS.iter().find(|tool| tool.name == name || tool.aliases.iter().any(|a| a == name))
    }

    /// Its name in specs, such as `zpaq-cli`.
    pub fn name(&self) -> String {
        format!("{}{ENDING}", self.name)
    }

    /// The first of its executables that is not on `PATH`.
    pub fn missing_executable(&self) -> Option<&str> {
        let commands = [&self.compress, &self.decompress].into_iter();
        let mut executables = commands.filter_map(|command| command.split(' ').next());
        executables.find(|name| which::which(name).is_err())
    }

    /// `stage` with the tool's level and every one of its keys.
    pub(crate) fn with_defaults(&self, stage: &StageText) -> Result<StageText, String> {
        let (name, mut full) = (self.name(), stage.clone());
        full.level = match (self.levels, stage.level) {
            (None, Some(_)) => return Err(format!("{name} has no levels")),
            (Some(ToolLevels { min, max, .. }), Some(level)) if !(min..=max).contains(&level) => {
                return Err(format!("{name} has levels {min} to {max}, not {level}"));
            }
            (levels, level) => level.or(levels.map(|levels| levels.default)),
        };
        for (key, value) in &stage.pairs {
            if !self.keys.contains_key(key) {
                let hint = did_you_mean(key, self.keys.keys().map(String::as_str));
                return Err(format!("{name} has no key `{key}`{hint}"));
            } else if key == THREADS && !value.parse::<u16>().is_ok_and(|threads| threads > 0) {
                return Err(format!("{name}'s `{THREADS}` takes a number from 1, not `{value}`"));
            }
        }
        full.pairs
            .extend(self.keys.clone().into_iter().filter(|(key, _)| stage.value(key).is_none()));
        Ok(full)
    }

    /// `stage` comes from [`with_defaults`](Self::with_defaults).
    pub(crate) fn program(&self, stage: &StageText) -> Result<Program, String> {
        if let Some(executable) = self.missing_executable() {
            let package = self.package.as_ref().map(|name| format!("; on Debian, install {name}"));
            return Err(format!("`{executable}` is not on PATH{}", package.unwrap_or_default()));
        }
        let has_one_thread = stage.value(THREADS).is_none_or(|threads| threads == "1");
        let compress = self.compress_with_threads.as_ref().filter(|_| !has_one_thread);
        let compress = compress.unwrap_or(&self.compress);
        let (mut used, names) =
            (stage.clone(), parameters::names_in(&[compress, &self.decompress]));
        used.pairs.retain(|(key, _)| names.contains(key));
        let mut commands = ProgramCommands::new(&self.name(), compress, &self.decompress);
        commands.folder = NO_FOLDER.into();
        let mut commands = parameters::fill(&commands, &used)?;
        let settings = Some(ToolSettings { environment: self.environment.clone(), has_one_thread });
        let mut program = Program::new(commands.clone(), settings.clone())?;

        let mut answers = ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
        let key = format!("{} {}", self.name, program.version());
        let (version, takes_option) = answers.entry(key).or_insert_with(|| self.ask(&mut program));
        if let Some(option) = self.newer_option.as_ref().filter(|_| *takes_option && has_one_thread)
        {
            for command in [&mut commands.compress, &mut commands.decompress] {
                *command = with_option(command, option);
            }
            program = Program::new(commands, settings)?;
        }
        program.version.clone_from(version);
        Ok(program)
    }

    /// With no version, the hash stands in for it.
    fn ask(&self, program: &mut Program) -> (Option<String>, bool) {
        let Some(command) = &self.version else { return (None, false) };
        let _ = program.ask_version(command, ".".as_ref(), &self.version_starts);
        let succeeds = |option: &String| {
            let ran = program.run_briefly(&with_option(command, option), ".".as_ref());
            ran.is_ok_and(|(status, _)| status.success())
        };
        let version = program.version.as_ref().map(|line| line.trim_matches(['*', ' ']).into());
        (version, self.newer_option.as_ref().is_some_and(succeeds))
    }
}

fn with_option(command: &str, option: &str) -> String {
    command.replacen(' ', &format!(" {option} "), 1)
}

fn read() -> Result<Vec<KnownTool>, toml::de::Error> {
    let lists: BTreeMap<String, Vec<_>> = toml::from_str(include_str!("../../tools.toml"))?;
    Ok(lists.into_values().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_sound() {
        let tools = read().unwrap();
        assert!(tools.len() >= 20 && tools.is_sorted_by(|a, b| a.name < b.name));
        for tool in &tools {
            let mut commands = [&tool.compress, &tool.decompress].map(String::as_str).concat();
            commands.extend(tool.compress_with_threads.clone());
            let level = tool.levels.map(|ToolLevels { min, max, default }| {
                assert!((min..=max).contains(&default), "{}", tool.name);
                "level"
            });
            for key in tool.keys.keys().map(String::as_str).chain(level) {
                assert!(commands.contains(&format!("{{{key}}}")), "{}: {key}", tool.name);
                commands = commands.replace(&format!("{{{key}}}"), "");
            }
            assert!(!commands.replace("{in}", "").replace("{out}", "").contains('{'), "{commands}");
            assert!(tool.keys.get("threads").is_none_or(|threads| threads == "1"));
        }
    }
}
