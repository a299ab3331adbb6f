use std::path::PathBuf;
use std::slice;

use anyhow::Result;
use ltcb_report::Table;
use ltcb_runner::Registry;
use ltcb_studies::analyze::grammar::{GrammarCodec, Shape, tables as view};
use ltcb_studies::tables::is_for_scripts;

use crate::options::{FormatOption, PlotOption};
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
    #[arg(long)]
    table: Option<Part>,
    #[command(flatten)]
    plot: PlotOption,
    #[command(flatten)]
    format: FormatOption,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Lengths,
    Instances,
    Dictionary,
    Rules,
    Summary,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let codecs = args.codecs.iter().map(|spec| GrammarCodec::new(registry, spec));
    let codecs = codecs.collect::<Result<Vec<_>, _>>()?;
    let plot = args.plot.open()?;
    let name = streams::input_name(&args.file);
    let action = format!("cannot analyze {name}");
    let input = streams::read_within(&args.file, GrammarCodec::LARGEST_INPUT, &action)?;
    let shapes = codecs.iter().map(|codec| codec.shape(&input, args.top));
    let shapes = shapes.collect::<Result<Vec<_>, _>>()?;

    let tables = match args.table.or(is_for_scripts(args.format.get()).then_some(Part::Rules)) {
        Some(part) => vec![table(&shapes, part, true)],
        None => {
            let figures = [Part::Summary, Part::Lengths, Part::Instances, Part::Dictionary];
            let rules = shapes.iter().map(|one| table(slice::from_ref(one), Part::Rules, false));
            figures.map(|part| table(&shapes, part, false)).into_iter().chain(rules).collect()
        }
    };
    args.format.print(&tables)?;
    plot.draw(|| view::figure(&shapes, &name))
}

fn table(shapes: &[Shape], part: Part, in_full: bool) -> Table {
    match part {
        Part::Lengths => view::lengths(shapes, in_full),
        Part::Instances => view::instances(shapes, in_full),
        Part::Dictionary => view::dictionary(shapes, in_full),
        Part::Rules => view::rules(shapes, in_full),
        Part::Summary => view::summary(shapes),
    }
}
