//! The options that say where the data comes from.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_corpus::{Cache, Seed, SourceModel};
use ltcb_files::TextKind;
use ltcb_results::RunDescription;

use crate::exit::usage;
use crate::streams;

#[derive(clap::Args)]
pub struct ExcludeOption {
    /// Leave out the files and folders that fit this, such as '*.gz' or build/. May be repeated
    #[arg(long = "exclude", value_name = "PATTERN")]
    pub patterns: Vec<String>,
}

impl ExcludeOption {
    /// A description of this data, and nothing else.
    pub fn data(&self, corpora: &[String], paths: &[PathBuf]) -> RunDescription {
        let (corpora, paths, exclude) = (corpora.into(), paths.into(), self.patterns.clone());
        RunDescription { corpora, paths, exclude, ..RunDescription::default() }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Corpus cache")]
pub struct CacheOptions {
    /// Keep corpora in this folder
    #[arg(long, global = true, env = "LTCB_CACHE", value_name = "FOLDER")]
    cache: Option<OsString>,
    /// Take archives from this folder or URL, and from nowhere else
    #[arg(
        long,
        global = true,
        env = "LTCB_MIRROR",
        hide_env_values = true,
        value_name = "FOLDER|URL"
    )]
    mirror: Option<String>,
    /// Never connect to anything
    #[arg(long, global = true)]
    offline: bool,
}

impl CacheOptions {
    /// A variable that is set but empty counts as unset.
    pub fn open(self) -> Result<Cache> {
        // Credentials can be hidden only in what is known to be a URL.
        if let Some(mirror) = &self.mirror
            && mirror.contains(['@', '?'])
            && !mirror.contains("://")
            && !Path::new(mirror).exists()
        {
            return Err(usage("the mirror is no folder: start a URL with https:// or http://"));
        }
        let root = self.cache.filter(|root| !root.is_empty()).map(Into::into);
        Ok(Cache::new(root, self.mirror, self.offline))
    }
}

/// A model's file, `-`, or `markov` for the built-in one unless a file has that name.
pub fn read_model(path: &Path) -> Result<SourceModel> {
    Ok(if streams::is_standard(path) {
        let name = Path::new("standard input");
        SourceModel::parse(&TextKind::MODEL.read_stream(streams::open(path)?, name)?, name)?
    } else if path.as_os_str().eq_ignore_ascii_case("markov") && !path.is_file() {
        SourceModel::markov()?
    } else {
        SourceModel::read(path)?
    })
}

pub fn seed(text: &str) -> Result<Seed, String> {
    let seed = text.parse().ok().and_then(Seed::new);
    seed.ok_or_else(|| format!("write a number from 1 to {}", Seed::PERIOD))
}
