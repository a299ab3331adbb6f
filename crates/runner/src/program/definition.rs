//! A program's commands, its version, and the identity of the files that they name.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use ltcb_codec::StageText;
use ltcb_results::{ProgramCommands, ProgramFile, ProgramInfo};
use serde::{Deserialize, Serialize};

use super::command::{CommandLine, INPUT, OUTPUT};
use super::identity::{Stamp, identify};
use super::named::{Named, is_executable};
use super::stderr_tail::readable_lines;
use super::{names, parameters};

const VERSION_TIMEOUT: Duration = Duration::from_secs(10);
const RULE_FOR_NAMES: &str =
    "a name starts with a letter or a digit, and has only letters, digits, `-`, `_` and `.`";
/// Variables that list folders, which may be relative to the user's own.
const SEARCH_PATHS: [&str; 6] =
    ["PATH", "LD_LIBRARY_PATH", "CLASSPATH", "PYTHONPATH", "PERL5LIB", "NODE_PATH"];
/// All that a known tool gets of the environment, where any other variable might give it options.
const NEEDED_TO_START: [&str; 6] =
    ["PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "HOME", "TMPDIR", "JAVA_HOME"];

/// A pair of commands that compress and decompress.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// Before any spec has filled them in.
    typed: ProgramCommands,
    pub(super) compress: CommandLine,
    pub(super) decompress: CommandLine,
    pub(super) version: Option<String>,
    /// Covers the executables, and the files and variables that the commands name.
    sha256: String,
    stamps: Vec<Stamp>,
    pub(super) tool: Option<ToolSettings>,
}

/// What sets a known tool apart from a program of the user's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ToolSettings {
    pub environment: BTreeMap<String, String>,
    pub has_one_thread: bool,
}

impl Program {
    /// Reads the commands and finds their files.
    pub fn new(typed: ProgramCommands, tool: Option<ToolSettings>) -> Result<Self, String> {
        if !StageText::is_name(&typed.name) {
            return Err(RULE_FOR_NAMES.into());
        }
        let compress = CommandLine::parse(&typed.compress, &typed.decompress, &typed.folder)?;
        let decompress = CommandLine::parse(&typed.decompress, &typed.compress, &typed.folder)?;
        let (version, sha256, stamps) = Default::default();
        let mut program = Self { typed, compress, decompress, version, sha256, stamps, tool };
        (program.sha256, program.stamps) = program.identify()?;
        Ok(program)
    }

    fn named(&self) -> impl Iterator<Item = &Named> + Clone {
        [&self.compress.named, &self.decompress.named].into_iter()
    }

    fn identify(&self) -> Result<(String, Vec<Stamp>), String> {
        let files = self.named().flat_map(|named| &named.hashed).map(Path::new);
        let provided = self.named().flat_map(|named| &named.provided);
        let names = provided.map(|(relative, source)| (source.as_ref(), relative.as_ref()));
        let variables = self.named().flat_map(|named| &named.variables);
        let variables = variables.map(|name| (name.clone(), env::var(name).unwrap_or_default()));
        let fixed = self.tool.iter().flat_map(|tool| tool.environment.clone());
        identify(files, &names.collect(), &variables.chain(fixed).collect())
    }

    /// The name that specs and rows call it by.
    pub fn name(&self) -> &str {
        &self.typed.name
    }

    /// The program with the level and the keys of `stage` in its commands.
    pub fn with_parameters(&self, stage: &StageText) -> Result<Self, String> {
        if stage.level.is_none() && stage.pairs.is_empty() {
            return Ok(self.clone());
        }
        let filled = Self::new(parameters::fill(&self.typed, stage)?, None)?;
        Ok(Self { typed: self.typed.clone(), version: self.version.clone(), ..filled })
    }

    /// Whether its commands have braces that a spec could set.
    pub fn takes_parameters(&self) -> bool {
        !parameters::names_in(&[self.compress.text(), self.decompress.text()]).is_empty()
    }

    /// Whether a spec has set any.
    pub fn has_parameters(&self) -> bool {
        [self.compress.text(), self.decompress.text()]
            != [&self.typed.compress, &self.typed.decompress]
    }

    /// Gives `command`, which runs in another folder than the user's, the program's environment.
    pub(super) fn set_environment(&self, command: &mut Command) {
        let is_inherited = |name: &&str| self.tool.is_none() || NEEDED_TO_START.contains(name);
        if let Some(tool) = &self.tool {
            let needed = NEEDED_TO_START.iter().filter_map(|name| Some((name, env::var_os(name)?)));
            command.env_clear().envs(needed).envs(&tool.environment);
        }
        command.envs(SEARCH_PATHS.into_iter().filter(is_inherited).filter_map(|name| {
            let list = env::var_os(name)?;
            let folders = env::split_paths(&list).map(|f| std::path::absolute(&f).unwrap_or(f));
            Some((name, env::join_paths(folders).ok()?))
        }));
    }

    /// What the commands call the contents of `file`.
    pub(super) fn name_of_original(&self, file: &str) -> String {
        let provides = |name: &str| {
            let mut provided = self.named().flat_map(|named| &named.provided);
            let mut folders = self.named().flat_map(|named| &named.folders);
            provided.any(|(relative, _)| Path::new(relative).starts_with(name))
                || folders.any(|folder| Path::new(folder).starts_with(name))
        };
        let mut own_names = self.named().flat_map(|named| &named.own_names);
        // As in `gzip {in} && mv data.gz {out}`.
        let relies_on_stem = own_names.clone().any(|name| {
            let name = name.trim_start_matches("./");
            name.split('.').next() == Some(names::STEM) && !name.starts_with(names::COMPRESSED)
        });
        let name = format!("{}{}", names::STEM, names::extension(file));
        let keeps_extension =
            self.compress.mentions(INPUT) && (!relies_on_stem || own_names.any(|own| *own == name));
        let extension = if keeps_extension { &name[names::STEM.len()..] } else { "" };
        let name = format!("{}{extension}", names::STEM);
        match provides(&name) || name == names::COMPRESSED {
            true => format!("{}{extension}", names::OTHER_STEM),
            false => name,
        }
    }

    pub fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| format!("SHA-256 {:.12}", self.sha256))
    }

    pub fn info(&self) -> ProgramInfo {
        let data = self.stamps.iter().filter(|stamp| !is_executable(stamp.path()));
        let file = |stamp: &Stamp| {
            let path = stamp.path().strip_prefix(&self.decompress.base).unwrap_or(stamp.path());
            ProgramFile { path: path.to_string_lossy().into(), bytes: stamp.bytes() }
        };
        ProgramInfo {
            compress: self.typed.compress.clone(),
            decompress: self.typed.decompress.clone(),
            sha256: self.sha256.clone(),
            known_tool: self.tool.is_some(),
            files: BTreeSet::from_iter(data.map(file)),
        }
    }

    /// The executables, and the files that the commands name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let provided = self.named().flat_map(|named| &named.provided);
        self.stamps.iter().map(Stamp::path).chain(provided.map(|(_, source)| source.as_ref()))
    }

    /// Accepts another machine's copies of the files, whatever their dates, if their bytes are the
    /// same. Otherwise [`changed_file`](Self::changed_file) names one from now on.
    pub fn verify_on_this_machine(&mut self) {
        match self.identify() {
            Ok((sha256, stamps)) if sha256 == self.sha256 => self.stamps = stamps,
            _ if self.changed_file().is_some() => {}
            _ => self.stamps.iter_mut().for_each(Stamp::invalidate),
        }
    }

    /// A file of the program that is no longer the one that was hashed.
    pub fn changed_file(&self) -> Option<&Path> {
        self.stamps.iter().find(|stamp| !stamp.is_current()).map(Stamp::path)
    }

    /// Runs the command `text` in `base`, and takes the first line that it prints and that begins
    /// with `start` as the version. Its exit status is ignored, since many programs show their
    /// version only above a usage message.
    pub fn ask_version(&mut self, text: &str, base: &Path, start: &str) -> Result<(), String> {
        let (_, printed) = self.run_briefly(text, base)?;
        let line = readable_lines(&printed).into_iter().find(|line| line.starts_with(start));
        self.version = Some(line.ok_or_else(|| format!("`{text}` printed no version"))?);
        Ok(())
    }

    /// The exit status of the command `text`, and the start of what it prints.
    pub(super) fn run_briefly(
        &self,
        text: &str,
        base: &Path,
    ) -> Result<(ExitStatus, Vec<u8>), String> {
        let line = CommandLine::parse(text, "", base)?;
        let words = line.words(INPUT, OUTPUT);
        let mut command = Command::new(&words[0]);
        self.set_environment(command.args(&words[1..]).current_dir(&line.base));
        output_of(command).map_err(|error| format!("cannot run `{text}`: {error}"))
    }
}

fn output_of(mut command: Command) -> io::Result<(ExitStatus, Vec<u8>)> {
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let (mut child, start) = (command.spawn()?, Instant::now());
    while child.try_wait()?.is_none() {
        if start.elapsed() > VERSION_TIMEOUT {
            child.kill()?;
            child.wait()?;
            return Err(io::ErrorKind::TimedOut.into());
        }
        thread::sleep(Duration::from_millis(2));
    }
    let mut printed = Vec::new();
    log.rewind()?;
    log.take(4096).read_to_end(&mut printed)?;
    Ok((child.wait()?, printed))
}
