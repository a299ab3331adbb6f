//! The options that say what a command shows, and where it writes.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ltcb_analysis::SortKey;
use ltcb_analysis::pairs::Bootstrap;
use ltcb_report::{Format, Screen, Table};
use ltcb_results::Direction;

use crate::exit::usage;
use crate::output::Output;
use crate::streams;

#[derive(clap::Args)]
pub struct WideOption {
    /// Show every column. A table that is then too wide comes in parts
    #[arg(long)]
    wide: bool,
}

impl WideOption {
    /// What plain text is fitted to: the terminal, or else `COLUMNS`, or else the usual width.
    pub fn screen(&self, is_printed: bool) -> Screen {
        let screen = Screen { is_wide: self.wide, ..Screen::default() };
        if !is_printed {
            return screen;
        }
        let terminal = console::Term::stdout();
        let columns = || env::var("COLUMNS").ok()?.parse().ok().filter(|width| *width > 0);
        let width = terminal.size_checked().map(|(_, width)| width).or_else(columns);
        // A terminal that does not know its size has the usual one.
        let width = width.or(terminal.is_term().then_some(80));
        let has_colour =
            console::colors_enabled() && env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
        Screen { width: width.map_or(screen.width, usize::from), has_colour, ..screen }
    }
}

#[derive(clap::Args)]
pub struct FormatOption {
    /// How to print tables [default: table]
    #[arg(long, ignore_case = true,
          value_parser = PossibleValuesParser::new(Format::NAMES).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    #[command(flatten)]
    pub wide: WideOption,
}

impl FormatOption {
    pub fn get(&self) -> Format {
        self.or(Format::Table)
    }

    pub fn or(&self, default: Format) -> Format {
        self.format.unwrap_or(default)
    }

    /// Prints to standard output. CSV and JSON hold the first table alone.
    pub fn print(&self, tables: &[Table]) -> anyhow::Result<()> {
        streams::print(|stdout| self.wide.screen(true).write(tables, self.get(), stdout))
    }
}

const SORT_KEYS: &[(&str, SortKey)] = &[
    ("bpc", SortKey::Bpc),
    ("size", SortKey::Size),
    ("compress", SortKey::Speed(Direction::Compress)),
    ("decompress", SortKey::Speed(Direction::Decompress)),
    ("memory", SortKey::Memory),
    ("name", SortKey::Name),
];

#[derive(clap::Args)]
pub struct SortOption {
    /// Order the codecs by this, best first [default: as they were run]
    #[arg(long, value_name = "KEY", ignore_case = true, value_parser = one_of(SORT_KEYS))]
    pub sort: Option<SortKey>,
}

/// Parses one of the names of `choices`, in any case, for an enum that knows nothing of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(|typed| {
        let choice = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed));
        choice.map(|(_, value)| *value).ok_or("it is not one of the choices")
    })
}

pub fn bootstrap(confidence: f64, seed: u64) -> Result<Bootstrap> {
    Bootstrap::new(confidence, seed).ok_or_else(|| usage("--confidence is from 0.5 to 0.999"))
}

const HTML: &str = "html";

/// For a command that can also write a page.
#[derive(clap::Args)]
pub struct PageOptions {
    /// Write here, in place of any earlier file: .html, .md, .tex, .csv, .json or .txt
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// How to write it [default: by the extension of --out, or else table]
    #[arg(long, ignore_case = true,
          value_parser = PossibleValuesParser::new(Format::NAMES.iter().chain([&HTML])))]
    format: Option<String>,
    #[command(flatten)]
    wide: WideOption,
}

impl PageOptions {
    pub fn screen(&self) -> Screen {
        self.wide.screen(self.out.as_deref().is_none_or(streams::is_standard_output))
    }

    /// None for HTML, which is a page and not only tables.
    pub fn format(&self) -> Result<Option<Format>> {
        let is_html = |path: &Path| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(HTML));
        match (
            self.format.as_deref(),
            self.out.as_deref().filter(|path| !streams::is_standard(path)),
        ) {
            (Some(name), _) if name.eq_ignore_ascii_case(HTML) => Ok(None),
            (Some(name), _) => Ok(Some(name.parse()?)),
            (None, None) => Ok(Some(Format::Table)),
            (None, Some(path)) if is_html(path) => Ok(None),
            (None, Some(path)) => Format::from_extension(path).map(Some).ok_or_else(|| {
                usage("--out must end in .html, .md, .tex, .csv, .json or .txt, or have a --format")
            }),
        }
    }
}

/// With no output, it prints.
pub fn write_to(
    output: Option<Output>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    match output {
        Some(output) => output.fill(write),
        None => streams::print(write),
    }
}

/// The output of a command that takes `IN OUT`.
///
/// gzip and xz take many inputs, so `OUT` may be meant as one. If it exists and `is_like_input`,
/// the error does not suggest `--force`.
pub fn second_name(
    input: &Path,
    output: &Path,
    force: bool,
    is_like_input: impl FnOnce(&Path) -> bool,
) -> Result<Output> {
    Output::derived_from(input, output, force).map_err(|error| {
        if force || !output.is_file() || !is_like_input(output) {
            return error;
        }
        usage(format_args!(
            "{} exists, and looks like an input. This command takes one input, and the second \
             name is the output: give a new name there",
            output.display()
        ))
    })
}
