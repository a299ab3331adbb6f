//! The options that say where the data comes from.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_corpus::{Cache, ListedFile, Seed, SourceModel};
use ltcb_files::{Anonymous, TextKind};
use ltcb_results::{RunDescription, Settings, Split};
use ltcb_runner::Harness;

use super::one_of;
use crate::exit::usage;
use crate::streams;

#[derive(clap::Args)]
pub struct FolderOptions {
    /// Leave out the files and folders that fit this, such as '*.gz' or build/. May be repeated
    #[arg(long = "exclude", value_name = "PATTERN")]
    pub patterns: Vec<String>,
    /// Take what compressed files decompress to [default for recommend, represent and train]
    #[arg(long, overrides_with = "no_unpack")]
    unpack: bool,
    /// Take compressed files as they are [default for other commands]
    #[arg(long)]
    no_unpack: bool,
}

impl FolderOptions {
    /// A description of this data, and nothing else.
    pub fn data(&self, corpora: &[String], paths: &[PathBuf]) -> RunDescription {
        let (corpora, paths, exclude) = (corpora.into(), paths.into(), self.patterns.clone());
        let unpack = (self.unpack || self.no_unpack).then_some(self.unpack);
        let settings = Settings { unpack, ..Settings::default() };
        RunDescription { corpora, paths, exclude, settings, ..RunDescription::default() }
    }

    /// Like [`data`](Self::data), for a command that unpacks unless it is told not to.
    pub fn content(&self, corpora: &[String], paths: &[PathBuf]) -> RunDescription {
        let mut description = self.data(corpora, paths);
        description.settings.unpack.get_or_insert(true);
        description
    }

    /// The files at `paths`, none of them read. Any that are unpacked last as long as the second value.
    pub fn list(
        &self,
        harness: Harness,
        paths: &[PathBuf],
    ) -> Result<(Vec<ListedFile>, Vec<Anonymous>)> {
        let mut listing = harness.list(&self.data(&[], paths), None)?;
        listing.report(harness.caller)?;
        let copies = self.unpack.then(|| harness.unpack_to_copies(&mut listing.files));
        Ok((listing.files, copies.transpose()?.unwrap_or_default()))
    }
}

#[derive(clap::Args)]
pub struct MessageOptions {
    /// Make each line a message or, with --block-size, each batch of whole lines up to that size
    #[arg(long, value_name = "WHERE", value_parser = one_of(&[("lines", Split::Lines)]))]
    split: Option<Split>,
    /// Compress in independent blocks of this size, such as 64K. run and check take several
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Vec<u64>,
}

impl MessageOptions {
    pub fn add_to(&self, settings: &mut Settings) {
        (settings.split, settings.block_size) = (self.split, self.block_size.clone());
    }

    /// Like [`add_to`](Self::add_to), for a command that takes only one block size.
    pub fn add_one_size_to(&self, description: &mut RunDescription) -> Result<()> {
        if self.block_size.len() > 1 {
            return Err(usage("give --block-size once: only run and check take several"));
        }
        self.add_to(&mut description.settings);
        description.validate().map_err(usage)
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
