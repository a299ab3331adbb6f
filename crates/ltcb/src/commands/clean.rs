//! Mahoney's filter from a Wikipedia dump to clean text.

use std::io::BufRead;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use ltcb_codec::Error;
use ltcb_corpus::{Cleaner, unpacked};

use crate::exit::usage;
use crate::options::{FormatOption, PlotOption};
use crate::output::Output;
use crate::reading::Source;
use crate::streams;

/// Filter a Wikipedia dump down to lower-case letters and spaces, as for text8
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb clean dump.xml clean.txt
  ltcb clean pages-articles.xml.bz2 /dev/null --steps")]
pub struct Args {
    /// XML, plain or in bzip2 or gzip, or - for standard input
    input: PathBuf,
    /// The clean text, or - for standard output
    output: PathBuf,
    /// Print the size after each step
    #[arg(long)]
    steps: bool,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    if args.steps && streams::is_standard_output(&args.output) {
        return Err(usage("--steps prints to standard output, so the text must go elsewhere"));
    }
    let (plot, name) = (args.plot.open()?, streams::input_name(&args.input));
    let output = Output::derived_from(&args.input, &args.output, args.force)?;
    let action = format!("cannot clean {name}");
    let dump = unpacked(Source::open(&args.input, "cleaning")?).context(action.clone())?;
    let mut cleaner = Cleaner::new(dump);
    output.fill_by_codec(action, |output| {
        loop {
            let text = cleaner.fill_buf().map_err(Error::of_reading)?;
            let bytes = text.len();
            if bytes == 0 {
                return Ok(());
            }
            output.write_all(text)?;
            cleaner.consume(bytes);
        }
    })?;
    let steps = cleaner.steps();
    drop(cleaner);
    if args.steps {
        args.format.print(&[ltcb_views::clean::table(&name, &steps)])?;
    }
    plot.draw(|| ltcb_views::clean::figure(&name, &steps))?;
    Ok(ExitCode::SUCCESS)
}
