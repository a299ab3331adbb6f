use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_analysis::published;
use ltcb_studies::Harness;
use ltcb_studies::reproduce::{Request, reproduce};
use ltcb_views::reproduce as view;

use crate::exit;
use crate::options::{FormatOption, LimitOptions};

/// Measure the four papers' tables again, beside their published figures
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb reproduce --list
  ltcb reproduce arnold-bell-5
  ltcb reproduce glza-silesia --data some-of-silesia/ --offline --format csv")]
pub struct Args {
    /// The tables [default: all, but with no file or download of 100 MB or more]
    #[arg(value_name = "TABLE")]
    tables: Vec<String>,
    /// List the tables, and measure nothing
    #[arg(long, conflicts_with = "tables")]
    list: bool,
    /// A file or folder with some of the papers' files, known by checksum. May be repeated
    #[arg(long, value_name = "PATH")]
    data: Vec<PathBuf>,
    /// Measure this in place of enwik8 and enwik9. Its figures are labelled, and not judged
    #[arg(long, value_name = "FILE", requires = "tables")]
    stand_in: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let mut request = Request::default();
    request.run = args.limits.description()?;
    if args.list {
        args.format.print(&[view::list(&published::papers()?)])?;
        return Ok(ExitCode::SUCCESS);
    }
    request.tables = args.tables.clone();
    request.data = args.data.clone();
    request.stand_in = args.stand_in.clone();
    let reproduction = reproduce(harness, &request)?;
    args.format.print(&view::tables(&reproduction, args.format.get()))?;
    Ok(exit::status(!reproduction.has_failures))
}
