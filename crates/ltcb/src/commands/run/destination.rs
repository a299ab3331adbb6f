//! The `--out` file. The runner writes a results file, and any other kind is written here.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use ltcb_analysis::SortKey;
use ltcb_files::Target;
use ltcb_report::{Format, Screen, Table};
use ltcb_results::{Existing, Results};
use ltcb_studies::run::{Layout, ShowRows};

use crate::claims::{self, ReservedOutput};
use crate::exit::usage;
use crate::output::Output;
use crate::streams;

/// A table is written whole each time, so this bounds the share of a run spent on that.
const WORK_PER_REWRITE: u32 = 50;

pub enum Destination {
    Nowhere,
    Results {
        path: PathBuf,
        existing: Existing,
    },
    Table {
        path: PathBuf,
        layout: Layout,
        replace: bool,
        next_rewrite: Instant,
    },
    /// A descriptor, a pipe or a device, which is written once, at the end.
    Stream {
        output: Output,
        layout: Layout,
    },
}

/// Whether `--out` only makes JSON the format of what is printed.
pub fn is_printed(path: &Path) -> bool {
    streams::is_standard_output(path) && Format::from_extension(path).is_none()
}

impl Destination {
    /// Finds every mistake that it can before anything is downloaded, and writes nothing.
    pub fn new(
        path: Option<&Path>,
        existing: Existing,
        order: Option<SortKey>,
        inputs: &[PathBuf],
    ) -> Result<Self> {
        // The file may be all that is kept of the run.
        let screen = Screen { is_wide: true, ..Screen::default() };
        let layout = |format| Layout { order, format, show_rows: ShowRows::Always, screen };
        let path = path.filter(|path| !is_printed(path));
        let format = path.map(Format::from_extension);
        if existing == Existing::Resume && format != Some(Some(Format::Json)) {
            return Err(usage("--resume needs --out with a .json file"));
        }
        let Some((path, format)) = path.map(Path::to_owned).zip(format) else {
            return Ok(Self::Nowhere);
        };
        let name = path.display();
        if let Ok(Target::Descriptor(_) | Target::Special) = Target::of(&path) {
            if existing == Existing::Resume {
                return Err(usage(format_args!(
                    "--resume needs a regular file, and {name} is not"
                )));
            }
            let layout = layout(format.unwrap_or(Format::Json));
            return Ok(Self::Stream { output: Output::create(&path, true)?, layout });
        }
        let format = format.ok_or_else(|| {
            usage(format_args!("--out {name}: end the name in .json, .csv, .md, .tex or .txt"))
        })?;
        let reserved = ReservedOutput::new(&path)?;
        inputs.iter().try_for_each(|input| claims::check_input(input))?;
        drop(reserved);
        claims::declare_own(&path);
        let replace = existing != Existing::Refuse;
        if format == Format::Json && !replace && path.exists() {
            return Err(ltcb_results::Error::ResultsExist(path).into());
        }
        Output::create(&path, replace)?;
        Ok(match format {
            Format::Json => Self::Results { path, existing },
            _ => {
                Self::Table { path, layout: layout(format), replace, next_rewrite: Instant::now() }
            }
        })
    }

    /// The file, if it is one that a run can resume.
    pub fn resumable(&self) -> Option<(PathBuf, Existing)> {
        match self {
            Self::Results { path, existing } => Some((path.clone(), *existing)),
            _ => None,
        }
    }

    /// Saves the rows so far, if it is time to.
    pub fn update(&mut self, results: &Results) -> Result<()> {
        match self {
            Self::Table { next_rewrite, .. }
                if !results.rows.is_empty() && Instant::now() >= *next_rewrite =>
            {
                self.rewrite_table(results, &[])
            }
            _ => Ok(()),
        }
    }

    pub fn close(mut self, results: &Results, leaderboards: &[Table]) -> Result<()> {
        match self {
            Self::Stream { output, layout } => {
                output.fill(|stream| layout.write(results, leaderboards, stream))
            }
            _ => self.rewrite_table(results, leaderboards),
        }
    }

    fn rewrite_table(&mut self, results: &Results, leaderboards: &[Table]) -> Result<()> {
        if let Self::Table { path, layout, replace, next_rewrite } = self {
            let start = Instant::now();
            let mut results = results.clone();
            results.sort();

            Output::create(path, *replace)?
                .fill(|file| layout.write(&results, leaderboards, file))?;
            *replace = true;
            *next_rewrite = Instant::now() + WORK_PER_REWRITE * start.elapsed();
        }
        Ok(())
    }
}
