use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::ArgGroup;
use ltcb_report::Format;
use ltcb_runner::Harness;
use ltcb_studies::reproduce::{Request, list, reproduce, test_claims};

use crate::options::{CodecOptions, FolderOptions, LimitOptions, PageOptions, write_to};
use crate::output::Output;
use crate::{claims, exit};

/// Measure the four papers' tables again, beside their published figures, or test their claims
#[derive(clap::Args)]
#[command(group = ArgGroup::new("subject").args(["tables", "list", "claims"]))]
#[command(
    after_help = "A --codec, --program or --library that no --column names is a column of its own.

Examples:
  ltcb reproduce --list
  ltcb reproduce arnold-bell-5 --out table.html
  ltcb reproduce arnold-bell-5 --program mine './mine -c' './mine -d' --column gzip=mine
  ltcb reproduce glza-silesia --data some-of-silesia/ --offline --format csv
  ltcb reproduce --claims --stand-in dump.xml"
)]
pub struct Args {
    /// The tables [default: all, but with no file or download of 100 MB or more]
    #[arg(value_name = "TABLE")]
    tables: Vec<String>,
    /// List the tables, and measure nothing
    #[arg(long)]
    list: bool,
    /// Test the papers' conclusions, in place of their tables
    #[arg(long)]
    claims: bool,
    /// A file or folder with some of the papers' files, known by checksum. May be repeated
    #[arg(long, value_name = "PATH")]
    data: Vec<PathBuf>,
    /// Measure this in place of enwik8 and enwik9. Its figures are labelled
    #[arg(long, value_name = "FILE", requires = "subject", conflicts_with = "list")]
    stand_in: Option<PathBuf>,
    /// Measure SPEC for this program of the papers, or add it under a new name. May be repeated
    #[arg(long = "column", value_name = "PUBLISHED=SPEC", value_parser = name_and_spec)]
    columns: Vec<(String, String)>,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    codecs: CodecOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    page: PageOptions,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let mut run = args.limits.description()?;
    args.codecs.add_to(&mut run);
    let format = args.page.format()?;
    let output = Output::replacing(&args.page.out)?;
    args.data.iter().chain(&args.stand_in).try_for_each(|path| claims::check_input(path))?;
    let (files, _unpacked) = args.folders.list(harness, &args.data)?;
    let request = Request {
        tables: args.tables.clone(),
        data: files.into_iter().map(|file| file.path).collect(),
        stand_in: args.stand_in.clone(),
        columns: args.columns.clone(),
        run,
    };

    // A page has the tables of Markdown.
    let layout = format.unwrap_or(Format::Markdown);
    let document = match (args.list, args.claims) {
        (true, _) => list()?,
        (_, true) => test_claims(harness, &request, layout)?,
        _ => reproduce(harness, &request, layout)?,
    };
    let has_failures = document.has_failures;
    write_to(output, |out| match format {
        Some(format) => args.page.screen().write(&document.into_tables(), format, out),
        None => document.into_page().write(out),
    })?;
    Ok(exit::status(!has_failures))
}

fn name_and_spec(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').map(|(name, spec)| (name.trim(), spec.trim()));
    let parts = parts.filter(|(name, spec)| !name.is_empty() && !spec.is_empty());
    parts.map(|(name, spec)| (name.into(), spec.into())).ok_or("write it like GLZA=mine")
}
