//! Mahoney's filter from a Wikipedia dump to clean text.

use std::io::BufRead;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ltcb_codec::Error;
use ltcb_corpus::compressed::{Reader, cause_of};
use ltcb_corpus::{Cleaner, open_dump};

use crate::exit::{usage, warn};
use crate::options::{FormatOption, PlotOption, second_name};
use crate::reading::Source;
use crate::streams;

/// Filter a Wikipedia dump down to lower-case letters and spaces, as for text8
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb clean dump.xml clean.txt
  ltcb clean pages-articles.xml.bz2 /dev/null --steps")]
pub struct Args {
    /// XML, plain or compressed, or - for standard input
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

pub fn run(args: &Args) -> Result<()> {
    if args.steps && streams::is_standard_output(&args.output) {
        return Err(usage("--steps prints to standard output, so the text must go elsewhere"));
    }
    let (plot, name) = (args.plot.open()?, streams::input_name(&args.input));
    let output = second_name(&args.input, &args.output, args.force, |path| {
        path.extension() == args.input.extension()
    })?;
    let action = format!("cannot clean {name}");
    let unpacked = Reader::new(Source::open(&args.input, "cleaning")?).map_err(cause_of);
    let mut dump = unpacked.context(action.clone())?;
    let mut cleaner = Cleaner::new(open_dump(&mut dump).context(action.clone())?);
    output.fill_by_codec(action, |output| {
        loop {
            let text = cleaner.fill_buf().map_err(cause_of)?;
            let bytes = text.len();
            if bytes == 0 {
                let no_dump = || Error::failed("it is no Wikipedia dump: it has no <text> element");
                return cleaner.has_seen_dump().then_some(()).ok_or_else(no_dump);
            }
            output.write_all(text)?;
            cleaner.consume(bytes);
        }
    })?;
    let steps = cleaner.steps();
    let warning = dump.warning();
    drop(dump);
    warning.inspect(|warning| warn(warning));
    if args.steps {
        args.format.print(&[ltcb_studies::clean::table(&name, &steps)])?;
    }
    plot.draw(|| ltcb_studies::clean::figure(&name, &steps))
}
