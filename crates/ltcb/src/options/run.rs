//! The options that describe a run, for every command that takes a whole one.

use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::{CodecChoice, RunDescription, Statistic};
use ltcb_runner::{Harness, Registry, Spec};

use super::codecs::CodecOptions;
use super::data::{FolderOptions, MessageOptions};
use crate::claims;
use crate::exit::usage;

#[derive(clap::Args)]
pub struct RunOptions {
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    codecs: CodecOptions,
    /// A TOML file of corpora, codecs, programs and settings. A flag overrides its setting
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    #[command(flatten)]
    messages: MessageOptions,
    /// Make raw=on the default: bare blocks with no frame or checksum, as lzbench times them
    #[arg(long)]
    raw: bool,
    /// Time each codec for at least this long on each corpus [default: 2, and more if unsure]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    min_time: Option<f64>,
    /// Time at least this many passes of each job each way [default: 4, or fewer if they are long]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: Option<u32>,
    /// Which pass gives a time [default: steady, a low percentile in cycles]
    #[arg(long, value_name = "steady|best|median")]
    statistic: Option<Statistic>,
    /// Also count instructions under Valgrind, which repeat under any load
    #[arg(long)]
    count: bool,
    /// Spread the blocks or files of each timed pass over this many threads [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,
    #[command(flatten)]
    limits: LimitOptions,
}

/// The two descriptions that the user gave.
pub struct GivenRun<'a> {
    suite_path: Option<&'a Path>,
    suite: RunDescription,
    flags: RunDescription,
}

impl RunOptions {
    /// A suite or a baseline may keep a dictionary or a model for other runs, but a flag is for
    /// this one.
    pub fn refuse_unused(&self, specs: &[Spec]) -> ltcb_runner::Result<()> {
        self.codecs.known.refuse_unused(specs)
    }

    /// Reads the suite. `corpora` and `paths` are the command's own options for data.
    pub fn read(&self, corpora: &[String], paths: &[PathBuf]) -> Result<GivenRun<'_>> {
        let mut flags = self.limits.description()?;
        flags.add(self.folders.data(corpora, paths));
        self.codecs.add_to(&mut flags);
        flags.settings.threads = self.threads;
        self.messages.add_to(&mut flags.settings);
        flags.settings.raw = self.raw;
        flags.settings.min_time_seconds = self.min_time;
        flags.settings.runs = self.runs;
        flags.settings.statistic = self.statistic;
        flags.settings.count = self.count;
        flags.validate().map_err(usage)?;

        let suite_path = self.suite.as_deref();
        suite_path.map(claims::declare_input).transpose()?;
        let suite = suite_path.map(RunDescription::read_suite).transpose()?.unwrap_or_default();
        for given in [&suite, &flags] {
            for file in given.libraries().chain(&given.dictionaries).chain(&given.models) {
                claims::declare_input(&file.path)?;
            }
        }
        Ok(GivenRun { suite_path, suite, flags })
    }
}

impl GivenRun<'_> {
    /// The suite's run, with the flags added to it.
    pub fn description(&self) -> RunDescription {
        let mut description = self.suite.clone();
        description.add(self.flags.clone());
        description
    }

    /// The specs of its codecs. The flags may use the suite's programs, but a program among the
    /// flags never changes what a suite's spec means.
    pub fn specs(&self, registry: &Registry) -> ltcb_runner::Result<Vec<Spec>> {
        let mut registry = registry.clone();
        self.flags.dictionaries.iter().try_for_each(|named| registry.add_dictionary(named))?;
        self.flags.models.iter().try_for_each(|named| registry.add_model(named))?;
        let mut specs = registry.specs_of(&self.suite).map_err(|error| self.locate(error))?;
        let is_in_suite = |name: &str| specs.iter().any(|spec| spec.label() == name);
        let flags_specs = registry.specs_of(&self.flags)?;
        if let Some(program) = self.flags.programs().find(|program| is_in_suite(&program.name)) {
            let cause = "the suite has a codec of this name; rename the program".into();
            return Err(ltcb_runner::NamedKind::Program.refusal(&program.name)(cause));
        }
        specs.extend(flags_specs);
        Ok(specs)
    }

    /// Fails if `ltcb run` would refuse the suite's programs.
    pub fn check_suites_programs(&self, harness: Harness) -> ltcb_runner::Result<()> {
        let codecs = self.suite.programs().cloned().map(CodecChoice::Program).collect();
        let programs = RunDescription { codecs, ..RunDescription::default() };
        harness.specs(&programs).map(drop).map_err(|error| self.locate(error))
    }

    /// Adds the suite's line to an error about one of its codecs or programs.
    pub fn locate(&self, error: ltcb_runner::Error) -> ltcb_runner::Error {
        match self.suite_path {
            Some(path) => error.located_in_suite(path),
            None => error,
        }
    }
}

#[derive(clap::Args)]
pub struct LimitOptions {
    /// End a job if one compression or decompression takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<f64>,
    /// End a job that holds more memory than this, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Measure this many jobs at once [default: all cores for sizes only, else 1]
    #[arg(long, short, value_name = "N")]
    jobs: Option<usize>,
}

impl LimitOptions {
    /// A description with these limits, and nothing else.
    pub fn description(&self) -> Result<RunDescription> {
        let mut description = RunDescription { jobs: self.jobs, ..RunDescription::default() };
        description.settings.timeout_seconds = self.timeout;
        description.settings.memory_limit = self.memory_limit;

        description.validate().map_err(usage)?;
        Ok(description)
    }

    /// Like [`description`](Self::description), for a study that takes no times.
    pub fn for_sizes(&self) -> Result<RunDescription> {
        let mut description = self.description()?;
        description.settings.size_only = true;
        Ok(description)
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.is_finite() && *seconds > 0.0);
    seconds.ok_or("write a number of seconds above zero")
}
