//! Tests a compressor for the frauds and mistakes of Arnold and Bell's section 3.2.

mod checks;
mod material;
mod trial;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::Cache;
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::{Probe, Registry, Settings};

use self::checks::CHECKS;
use self::material::Material;
use self::trial::{Stop, Trial};
use crate::exit::{self, note, usage};
use crate::interrupt::Deferred;
use crate::options::{CodecOptions, FormatOption, Sources, seconds};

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

pub fn run(args: &Args, mut registry: Registry, cache: &Cache) -> Result<ExitCode> {
    let specs = args.codecs.specs(&mut registry)?;
    if specs.is_empty() {
        return Err(usage("name what to audit with --codec or --program"));
    }
    if let Some(missing) = args.allowed.iter().find(|path| !path.exists()) {
        return Err(usage(format_args!("--allow: {} does not exist", missing.display())));
    }
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
    let sources = Sources::new(&args.corpora, &args.paths)?;
    let material = Material::gather(sources.fetch(cache)?, seed, cache)?;
    let mut settings = Settings::default();
    settings.timeout_seconds = Some(args.timeout);

    let columns = ["codec", "check", "verdict", "reason"].map(|key| Column::text(key, key));
    let mut table = Table::new(columns.into());
    let mut has_failed = false;
    let signals = Deferred::begin()?;
    for spec in &specs {
        note(format_args!("Auditing {} with --seed {seed}", spec.label()));
        let probe = Probe::new(spec, settings.clone(), &args.allowed, signals.flag());
        let trial = Trial { probe, material: &material };
        for (name, check) in CHECKS {
            let (verdict, reason) = match check(&trial) {
                Ok(reason) => ("pass", reason),
                Err(Stop::Partial(reason)) => ("partial", reason),
                Err(Stop::Fail(reason)) => ("fail", reason),
                Err(Stop::Error(error)) => return Err(error),
            };
            has_failed |= verdict == "fail";
            note(format_args!("  {name}: {verdict}"));
            table.push([spec.label(), name, verdict, &reason].map(Cell::text).into());
        }
    }
    drop(signals);
    args.format.print(&[table])?;
    Ok(exit::status(!has_failed))
}
