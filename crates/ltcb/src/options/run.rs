//! The options that describe a run, for every command that takes a whole one.

use std::path::PathBuf;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_results::RunDescription;

use super::codecs::CodecOptions;
use super::limits::LimitOptions;
use crate::claims;
use crate::exit::usage;

#[derive(clap::Args)]
pub struct RunOptions {
    #[command(flatten)]
    codecs: CodecOptions,
    /// A TOML file of corpora, codecs, programs and settings. A flag overrides its setting
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    /// Compress in independent blocks of this size, such as 64K
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<u64>,
    #[command(flatten)]
    limits: LimitOptions,
}

impl RunOptions {
    /// The suite's run, with these options, `corpora` and `paths` added to it.
    pub fn description(&self, corpora: &[String], paths: &[PathBuf]) -> Result<RunDescription> {
        let mut typed = self.limits.description()?;
        typed.corpora = corpora.into();
        typed.paths = paths.into();
        typed.codecs = self.codecs.choices();
        typed.settings.block_size = self.block_size;
        typed.validate().map_err(usage)?;

        let Some(path) = &self.suite else { return Ok(typed) };
        claims::declare_input(path)?;
        let mut description = RunDescription::read_suite(path)?;
        description.add(typed);
        Ok(description)
    }

    /// Adds the suite's line to an error about one of its codecs or programs.
    pub fn locate(&self, error: ltcb_results::Error) -> ltcb_results::Error {
        match &self.suite {
            Some(path) => error.located_in_suite(path),
            None => error,
        }
    }
}
