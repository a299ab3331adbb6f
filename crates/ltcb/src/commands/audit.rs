use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_runner::Harness;
use ltcb_studies::audit::{Request, audit};

use crate::exit::{self, usage};
use crate::inputs;
use crate::options::{CodecOptions, FolderOptions, FormatOption, seconds};

/// Test a codec or a program for impossible claims and hidden data
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb audit --codec gzip
  ltcb audit book.txt --program mine './mine -c' './mine -d'")]
pub struct Args {
    /// Files and folders that the claim is about, to test as well
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A corpus that the claim is about. It is fetched if need be. May be repeated
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    #[command(flatten)]
    folders: FolderOptions,
    #[command(flatten)]
    codecs: CodecOptions,
    /// Let a confined program read this too, such as its libraries. May be repeated
    #[arg(long = "allow", value_name = "PATH")]
    allowed: Vec<PathBuf>,
    /// Fail a check if one compression or one decompression takes longer than this
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: f64,
    /// Repeat an earlier audit's data [default: new data, which no program can know]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let mut description = args.folders.data(&args.corpora, &args.paths);
    args.codecs.add_to(&mut description);
    description.settings.timeout_seconds = Some(args.timeout);
    let specs = args.codecs.specs(harness, &description)?;
    if specs.is_empty() {
        return Err(usage("name what to audit with --codec, --program or --library"));
    }
    if let Some(missing) = args.allowed.iter().find(|path| !path.exists()) {
        return Err(usage(format_args!("--allow: {} does not exist", missing.display())));
    }
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
    let claimed = inputs::fetch(harness, &description)?;
    let (settings, allowed) = (&description.settings, &args.allowed);
    let request =
        Request { specs: &specs, claimed: claimed.files.clone(), seed, settings, allowed };
    let (table, has_passed) = audit(harness, request)?;
    args.format.print(&[table])?;
    Ok(exit::status(has_passed))
}
