use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::SourceModel;
use ltcb_runner::Harness;
use ltcb_studies::{ARNOLD_AND_BELL_CODECS, entropy};

use crate::exit;
use crate::options::{CodecOptions, FormatOption, LimitOptions, PlotOption, read_model};

/// Show each codec's distance from a source's entropy as the file grows
#[derive(clap::Args)]
#[command(after_help = "With no codec named it takes pack, compress, dmc, gzip, bred and ppmc.

Example:\n  ltcb entropy --plot entropy.svg")]
pub struct Args {
    /// Your own model, in place of the corpus `markov`
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,
    #[command(flatten)]
    codecs: CodecOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, harness: Harness) -> Result<ExitCode> {
    let mut description = args.limits.for_sizes()?;
    args.codecs.add_to(&mut description);
    description.default_to_codecs(ARNOLD_AND_BELL_CODECS);
    let specs = args.codecs.specs(harness, &description)?;
    let plot = args.plot.open()?;
    let model = args.model.as_deref().map(read_model).transpose()?;

    let results = entropy::measure(harness, model.as_ref(), &description, specs)?;
    let entropy = model.map_or_else(SourceModel::markov, Ok)?.entropy();
    args.format.print(&[entropy::table(&results, &entropy, args.format.get())])?;
    plot.draw(|| entropy::figure(&results, &entropy))?;
    Ok(exit::status(results.are_ok()))
}
