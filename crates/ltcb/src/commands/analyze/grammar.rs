use std::path::PathBuf;

use anyhow::Result;
use ltcb_runner::Registry;
use ltcb_studies::analyze::grammar::GrammarCodec;
use ltcb_studies::analyze::grammar::tables::{self, PARTS, Part};

use crate::options::{FormatOption, PlotOption, one_of};
use crate::streams;

/// Show the grammar that a codec finds: Figures 2 to 4 of the GLZA paper, and the best rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb analyze grammar book.txt --plot grammar.png
  ltcb analyze grammar book.txt --codec glz --codec sequitur --codec repair")]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// glz with any level and keys, sequitur or repair. Repeat it to set grammars side by side
    #[arg(long = "codec", value_name = "SPEC", default_value = "glz")]
    codecs: Vec<String>,
    /// How many of the most profitable rules to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// Print one table alone, in full. CSV and JSON hold one table [default there: rules]
    #[arg(long, value_parser = one_of(PARTS))]
    table: Option<Part>,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let codecs = args.codecs.iter().map(|spec| GrammarCodec::new(registry, spec));
    let codecs = codecs.collect::<Result<Vec<_>, _>>()?;
    let plot = args.plot.open()?;
    let name = streams::input_name(&args.file);
    let action = format!("cannot analyze {name}");
    let input = streams::read_within(&args.file, GrammarCodec::MAX_INPUT_BYTES, &action)?;
    let shapes = codecs.iter().map(|codec| codec.shape(&input, args.top));
    let shapes = shapes.collect::<Result<Vec<_>, _>>()?;

    args.format.print(&tables::tables(&shapes, args.table, args.format.get()))?;
    plot.draw(|| tables::figure(&shapes, &name))
}
