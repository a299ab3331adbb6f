use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Harness;
use ltcb_studies::compare::{Request, compare};

use crate::options::{FormatOption, bootstrap, one_of};
use crate::streams;

/// Say whether codecs, runs or corpora really differ
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb compare results.json --codec gzip:1 --codec zstd:3
  ltcb compare results.json --against gzip:1
  ltcb compare before.json after.json --table files
  ltcb compare results.json --corpus calgary --corpus canterbury")]
pub struct Args {
    /// One results file, or two: A and then B
    #[arg(value_name = "RESULTS", required = true, num_args = 1..=2)]
    results: Vec<PathBuf>,
    /// Twice: compare these, A and then B. Once: compare only this codec's two runs
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Set every other codec, or each --codec, beside this one, which is A
    #[arg(long, value_name = "SPEC")]
    against: Option<String>,
    /// Twice: compare the codecs' ranking on these. Once, or with --against or --table: use only
    /// their files
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// Whether each difference is real, or the files that B helped or hurt [default: verdicts]
    #[arg(long, ignore_case = true, value_parser = one_of(&[("verdicts", false), ("files", true)]))]
    table: Option<bool>,
    /// The confidence of the intervals, from 0.5 to 0.999
    #[arg(long, default_value = "0.95", value_name = "LEVEL")]
    confidence: f64,
    /// The seed of the bootstrap
    #[arg(long, default_value = "1", value_name = "S")]
    seed: u64,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<()> {
    let request = Request {
        codecs: &args.codecs,
        against: args.against.as_deref(),
        corpora: &args.corpora,
        by_file: args.table,
        bootstrap: bootstrap(args.confidence, args.seed)?,
    };
    let runs = streams::read_all_named(&args.results)?;
    args.format.print(&compare(harness, runs, &request, args.format.get())?)
}
