//! A program's commands, and the identity of the files that they use.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::Path;

use ltcb_codec::StageText;
use ltcb_results::{Error, ProgramCommands, ProgramInfo, Result};
use serde::{Deserialize, Serialize};

use super::command::{CommandLine, INPUT};
use super::identity::{Stamp, identify};
use super::{names, parameters, version};

const RULE_FOR_NAMES: &str =
    "a name starts with a letter or a digit, and has only letters, digits, `-`, `_` and `.`";

/// A pair of commands that compress and decompress.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    name: String,
    pub(super) compress: CommandLine,
    pub(super) decompress: CommandLine,
    pub(super) version: Option<String>,
    /// Covers the executables, and the scripts and dictionaries that the commands name.
    sha256: String,
    stamps: Vec<Stamp>,
    /// Where relative paths start.
    #[serde(default)]
    base: OsString,
    /// The variables that the commands take from the environment, which the hash covers too.
    #[serde(default)]
    pub(super) environment: BTreeMap<String, String>,
    /// The hashes of those that their scripts take. A value may be a secret, so it is not kept.
    #[serde(default)]
    script_variables: BTreeMap<String, String>,
    /// What the commands use and the hash does not cover.
    #[serde(default)]
    unchecked: BTreeSet<String>,
    /// The commands as typed, if a spec has filled them in.
    #[serde(default)]
    templates: Option<[String; 2]>,
    #[serde(default)]
    pub(super) is_known_tool: bool,
}

impl Program {
    /// Reads the commands and finds their files, with relative paths starting at `base`.
    pub fn new(name: &str, compress: &str, decompress: &str, base: &Path) -> Result<Self> {
        Self::parse(name, [compress, decompress], base)
            .map_err(|cause| Error::Program { name: name.to_owned(), cause })
    }

    pub(super) fn parse(
        name: &str,
        [compress, decompress]: [&str; 2],
        base: &Path,
    ) -> std::result::Result<Self, String> {
        if !StageText::is_name(name) {
            return Err(RULE_FOR_NAMES.into());
        }
        let (compress, mut uses) = CommandLine::parse(compress, base)?;
        let (decompress, more) = CommandLine::parse(decompress, base)?;
        uses.hashed.extend(more.hashed);
        uses.environment.extend(more.environment);
        uses.script_variables.extend(more.script_variables);
        uses.unchecked.extend(more.unchecked);
        let mut program = Self {
            name: name.to_owned(),
            compress,
            decompress,
            version: None,
            sha256: String::new(),
            stamps: Vec::new(),
            base: base.into(),
            environment: uses.environment,
            script_variables: uses.script_variables,
            unchecked: uses.unchecked,
            templates: None,
            is_known_tool: false,
        };
        (program.sha256, program.stamps) =
            program.identify(uses.hashed.iter().map(AsRef::as_ref))?;
        Ok(program)
    }

    fn identify<'a>(
        &self,
        files: impl Iterator<Item = &'a Path>,
    ) -> std::result::Result<(String, Vec<Stamp>), String> {
        let provided = self.compress.provided.iter().chain(&self.decompress.provided);
        let names = provided.map(|file| (file.source.as_ref(), file.relative.as_ref()));
        let variables = self.script_variables.clone().into_iter().chain(self.environment.clone());
        identify(files, &names.collect(), &variables.collect())
    }

    pub(crate) fn from_commands(commands: &ProgramCommands) -> Result<Self> {
        let ProgramCommands { name, compress, decompress, version, folder, .. } = commands;
        let program = Self::new(name, compress, decompress, folder)?;
        match version {
            Some(command) => program.with_version_command(command, folder),
            None => Ok(program),
        }
    }

    /// The same program, with its commands reworded so that their paths start at the current folder.
    pub fn commands_from_current_folder(commands: &ProgramCommands) -> Result<ProgramCommands> {
        let ProgramCommands { name, compress, decompress, folder, .. } = commands;
        let reword = |text: &str| {
            CommandLine::text_from_current_folder(text, folder)
                .map_err(|cause| Error::Program { name: name.clone(), cause })
        };
        Ok(ProgramCommands::new(name, &reword(compress)?, &reword(decompress)?))
    }

    /// Runs `command` now, and records the first line that it prints as the program's version.
    pub fn with_version_command(mut self, command: &str, base: &Path) -> Result<Self> {
        let lines = version::printed_lines(command, base)
            .map_err(|cause| Error::Program { name: self.name.clone(), cause })?;
        self.version = lines.into_iter().next();
        Ok(self)
    }

    /// The name that specs and rows call it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The program with the level and the keys of `stage` in its commands.
    pub(crate) fn with_parameters(&self, stage: &StageText) -> std::result::Result<Self, String> {
        if stage.level.is_none() && stage.pairs.is_empty() {
            return Ok(self.clone());
        }
        let [compress, decompress] = parameters::fill(self.texts(), stage)?;
        Ok(Self {
            version: self.version.clone(),
            templates: Some(self.texts().map(str::to_owned)),
            ..Self::parse(&self.name, [&compress, &decompress], self.base.as_ref())?
        })
    }

    pub(super) fn add_variables(
        &mut self,
        variables: &BTreeMap<String, String>,
    ) -> std::result::Result<(), String> {
        self.environment.extend(variables.clone());
        (self.sha256, self.stamps) = self.identify(self.stamps.iter().map(Stamp::path))?;
        Ok(())
    }

    /// Whether its commands have braces that a spec could set.
    pub(crate) fn takes_parameters(&self) -> bool {
        !parameters::names_in(&self.texts()).is_empty()
    }

    /// Whether a spec has set any.
    pub(crate) fn has_parameters(&self) -> bool {
        self.templates.is_some()
    }

    fn texts(&self) -> [&str; 2] {
        [self.compress.text(), self.decompress.text()]
    }

    /// What the commands call the contents of `file`.
    pub(super) fn name_of_original(&self, file: &str) -> String {
        let commands = || [&self.compress, &self.decompress].into_iter();
        let provides = |name: &str| {
            let mut provided = commands().flat_map(|command| &command.provided);
            let mut folders = commands().flat_map(|command| &command.folders);
            provided.any(|file| Path::new(&file.relative).starts_with(name))
                || folders.any(|folder| Path::new(folder).starts_with(name))
        };
        // As in `gzip {in} && mv data.gz {out}`.
        let relies_on_stem = commands().flat_map(|command| &command.own_names).any(|name| {
            let name = name.trim_start_matches("./");
            name.split('.').next() == Some(names::STEM) && !name.starts_with(names::COMPRESSED)
        });
        let name = format!("{}{}", names::STEM, names::extension(file));
        let extension = match &name[names::STEM.len()..] {
            _ if !self.compress.mentions(INPUT) => "",
            extension if self.compress.own_names.contains(&name) => extension,
            extension if self.decompress.own_names.contains(&name) => extension,
            _ if relies_on_stem => "",
            extension => extension,
        };
        let name = format!("{}{extension}", names::STEM);
        match provides(&name) || name == names::COMPRESSED {
            true => format!("{}{extension}", names::OTHER_STEM),
            false => name,
        }
    }

    pub(crate) fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| format!("SHA-256 {:.12}", self.sha256))
    }

    pub(crate) fn info(&self) -> ProgramInfo {
        let typed = self.templates.as_ref().map(|typed| typed.each_ref().map(String::as_str));
        let [compress, decompress] = typed.unwrap_or(self.texts());
        let mut info = ProgramInfo::new(compress, decompress, &self.sha256);
        info.known_tool = self.is_known_tool;
        info
    }

    /// What may have changed though its hash has not.
    pub(crate) fn unchecked(&self) -> impl Iterator<Item = &str> {
        self.unchecked.iter().map(String::as_str)
    }

    /// The executables, and the files that the commands name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let provided = self.compress.provided.iter().chain(&self.decompress.provided);
        self.stamps.iter().map(Stamp::path).chain(provided.map(|file| file.source.as_ref()))
    }

    /// Accepts another machine's copies of the files, whatever their dates, if their bytes are the
    /// same. Otherwise [`changed_file`](Self::changed_file) names one from now on.
    pub(crate) fn verify_on_this_machine(&mut self) {
        match self.identify(self.stamps.iter().map(Stamp::path)) {
            Ok((sha256, stamps)) if sha256 == self.sha256 => self.stamps = stamps,
            _ if self.changed_file().is_some() => {}
            _ => self.stamps.iter_mut().for_each(Stamp::invalidate),
        }
    }

    /// A file of the program that is no longer the one that was hashed.
    pub(crate) fn changed_file(&self) -> Option<&Path> {
        self.stamps.iter().find(|stamp| !stamp.is_current()).map(Stamp::path)
    }
}
