//! Makes a program of a known tool.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use ltcb_codec::{StageText, did_you_mean};
use ltcb_results::{KnownTool, ToolLevels};

use super::definition::Program;
use super::{parameters, version};

/// A folder with no files, so that the `a` of `zpaq a` is never taken for one of the user's.
const NO_FOLDER: &str = "/dev/null";
const THREADS: &str = "threads";

/// By the hash of the tool, so that a sweep asks only once.
static VERSIONS: Mutex<BTreeMap<String, Option<String>>> = Mutex::new(BTreeMap::new());

/// The first of its executables that is not on `PATH`.
pub fn missing_executable(tool: &KnownTool) -> Option<&str> {
    let commands = [&tool.compress, &tool.decompress].into_iter();
    let mut executables = commands.filter_map(|command| command.split(' ').next());
    executables.find(|name| which::which(name).is_err())
}

/// `stage` with the tool's level and every one of its keys.
pub fn with_defaults(tool: &KnownTool, stage: &StageText) -> Result<StageText, String> {
    let (name, mut full) = (tool.name(), stage.clone());
    full.level = match (tool.levels, stage.level) {
        (None, Some(_)) => return Err(format!("{name} has no levels")),
        (Some(ToolLevels { min, max, .. }), Some(level)) if !(min..=max).contains(&level) => {
            return Err(format!("{name} has levels {min} to {max}, not {level}"));
        }
        (levels, level) => level.or(levels.map(|levels| levels.default)),
    };
    for (key, value) in &stage.pairs {
        if !tool.keys.contains_key(key) {
            let hint = did_you_mean(key, tool.keys.keys().map(String::as_str));
            return Err(format!("{name} has no key `{key}`{hint}"));
        } else if key == THREADS && !value.parse::<u16>().is_ok_and(|threads| threads > 0) {
            return Err(format!("{name}'s `{THREADS}` takes a number from 1, not `{value}`"));
        }
    }
    let unset = tool.keys.iter().filter(|(key, _)| stage.pairs.iter().all(|pair| pair.0 != **key));
    full.pairs.extend(unset.map(|(key, value)| (key.clone(), value.clone())));
    full.pairs.sort();
    Ok(full)
}

/// `stage` comes from [`with_defaults`].
pub fn program(tool: &KnownTool, stage: &StageText) -> Result<Program, String> {
    if let Some(executable) = missing_executable(tool) {
        let package = tool.package.as_ref().map(|name| format!("; on Debian, install {name}"));
        return Err(format!("`{executable}` is not on PATH{}", package.unwrap_or_default()));
    }
    let has_threads = stage.pairs.iter().any(|(key, value)| key == THREADS && value != "1");
    let compress = tool.compress_with_threads.as_ref().filter(|_| has_threads);
    let commands = [compress.unwrap_or(&tool.compress), &tool.decompress].map(String::as_str);
    let (mut used, names) = (stage.clone(), parameters::names_in(&commands));
    used.pairs.retain(|(key, _)| names.contains(key));
    let [compress, decompress] = parameters::fill(commands, &used)?;

    let mut program = Program::parse(&tool.name(), [&compress, &decompress], NO_FOLDER.as_ref())?;
    program.is_known_tool = true;
    program.add_variables(&tool.environment)?;
    let mut versions = VERSIONS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = format!("{} {}", tool.name(), program.version());
    program.version = versions.entry(key).or_insert_with(|| version_of(tool)).clone();
    Ok(program)
}

/// Without one, the hash stands in for it.
fn version_of(tool: &KnownTool) -> Option<String> {
    let lines = version::printed_lines(tool.version.as_ref()?, Path::new(".")).ok()?;
    let line = lines.iter().find(|line| line.starts_with(&tool.version_starts))?;
    Some(line.trim_matches(['*', ' ']).to_owned())
}
