//! Programs whose commands ltcb knows, from `tools.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

const ENDING: &str = "-cli";

static TOOLS: LazyLock<Vec<KnownTool>> = LazyLock::new(|| read().unwrap_or_default());

/// A program that a spec can name with no commands.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KnownTool {
    name: String,
    #[serde(default)]
    aliases: Vec<String>,
    /// What it is, in a few words.
    pub summary: String,
    /// The Debian packages that have it, with spaces between.
    pub package: Option<String>,
    /// The command that compresses, with `{level}` and its keys in braces.
    pub compress: String,
    /// Takes its place when `threads` is not 1.
    pub compress_with_threads: Option<String>,
    /// The command that decompresses.
    pub decompress: String,
    /// A command that prints its version, if it has one.
    pub version: Option<String>,
    /// How the line with the version starts, if that is not the first.
    #[serde(default)]
    pub version_starts: String,
    /// Its levels, if it has any.
    pub levels: Option<ToolLevels>,
    /// Each key with its default.
    #[serde(default)]
    pub keys: BTreeMap<String, String>,
    /// Variables that its commands get.
    #[serde(default)]
    pub environment: BTreeMap<String, String>,
    /// Whether its commands follow its documentation, and have never been run.
    #[serde(default)]
    pub untested: bool,
}

/// The levels of a [`KnownTool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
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

    /// The one that a spec calls `name`, in lower case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let name = name.strip_suffix(ENDING)?;
        TOOLS.iter().find(|tool| tool.name == name || tool.aliases.iter().any(|a| a == name))
    }

    /// Its name in specs, such as `zpaq-cli`.
    pub fn name(&self) -> String {
        format!("{}{ENDING}", self.name)
    }
}

fn read() -> Result<Vec<KnownTool>, toml::de::Error> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct File {
        tool: Vec<KnownTool>,
    }
    toml::from_str::<File>(include_str!("../tools.toml")).map(|file| file.tool)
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
