//! The command line.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, Error};
use ltcb_codec::parse_size;

use crate::options::{DEFAULT_LEVEL, Options};

/// Compress each FILE to FILE.glz with a grammar, or restore it
#[derive(clap::Parser)]
#[command(name = "glz", version, args_override_self = true)]
#[command(after_help = "  -1 to -9 go from the fastest to the smallest. The default is -5.

Examples:
  glz book.txt
  tar -I glz -cf books.tar.glz books/
  glz --seekable log.txt && glz --range 50M:4K log.txt.glz")]
pub struct Arguments {
    /// With none, or with -, standard input goes to standard output
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub files: Vec<PathBuf>,
    /// Decompress
    #[arg(short, long)]
    decompress: bool,
    /// Only test that the files decompress
    #[arg(short, long, conflicts_with = "range")]
    pub test: bool,
    /// Write to standard output, and keep the input
    #[arg(short = 'c', long)]
    pub stdout: bool,
    /// Keep the input
    #[arg(short, long)]
    pub keep: bool,
    /// Replace the output if it exists, and take links as input
    #[arg(short, long)]
    pub force: bool,
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
    /// Use this many threads. 0 is one for each core, up to 8
    #[arg(short = 'T', long, default_value = "0", value_parser = clap::value_parser!(u16).range(..=256))]
    threads: u16,
    /// Write a larger file that decodes faster, and from any point
    #[arg(long)]
    seekable: bool,
    /// Write only these bytes of the original, to standard output
    #[arg(long, value_name = "START:LENGTH", value_parser = range)]
    pub range: Option<Range<u64>>,
    #[command(flatten)]
    level: Level,
}

impl Arguments {
    pub fn decodes(&self) -> bool {
        self.decompress || self.test || self.range.is_some()
    }

    pub fn options(&self) -> Options {
        Options {
            threads: self.threads.into(),
            seekable: self.seekable,
            ..Options::level(self.level.0)
        }
    }
}

fn range(text: &str) -> Result<Range<u64>, String> {
    let (start, length) = text.split_once(':').ok_or("write it like 50M:4K")?;
    let size = |text| parse_size(text).map_err(|error| error.to_string());
    Ok(size(start)?..size(start)?.saturating_add(size(length)?))
}

/// The last of the flags `-1` to `-9`.
struct Level(u32);

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.map(|name| {
            let flag = Arg::new(name).short(name.chars().next()).action(ArgAction::SetTrue);
            flag.overrides_with_all(LEVELS).hide(true)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let given = (1..).zip(LEVELS).find(|(_, name)| matches.get_flag(name));
        Ok(Self(given.map_or(DEFAULT_LEVEL, |(level, _)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}
