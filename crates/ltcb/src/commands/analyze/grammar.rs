use std::path::PathBuf;

use anyhow::Result;
use ltcb_glz::{Options, Statistics};
use ltcb_report::Table;
use ltcb_runner::Registry;
use ltcb_views::analyze::grammar as view;
use ltcb_views::is_for_scripts;

use crate::exit::usage;
use crate::options::{FormatOption, PlotOption};
use crate::streams;

/// Show the grammar that glz finds: Figures 2 to 4 of the GLZA paper, and the best rules
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze grammar book.txt --plot grammar.png")]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// The level and keys of glz
    #[arg(long, value_name = "SPEC", default_value = "glz")]
    codec: String,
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
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let options = match registry.params(&registry.parse_one(&args.codec)?)?.as_slice() {
        [params] if params.family() == ltcb_glz::FAMILIES[0].name => Options::from_params(params)?,
        _ => {
            return Err(usage(format_args!(
                "only glz has a grammar, and `{}` is not glz",
                args.codec
            )));
        }
    };
    let plot = args.plot.open()?;
    let name = streams::input_name(&args.file);
    let action = format!("cannot analyze {name}");
    let input = streams::read_within(&args.file, Statistics::LARGEST_INPUT, &action)?;
    let statistics = Statistics::of(&input, &options, args.top)?;

    let tables = match args.table.or(is_for_scripts(args.format.get()).then_some(Part::Rules)) {
        Some(part) => vec![table(&statistics, part, true)],
        None => [Part::Lengths, Part::Instances, Part::Dictionary, Part::Rules]
            .map(|part| table(&statistics, part, false))
            .into(),
    };
    args.format.print(&tables)?;
    plot.draw(|| view::figure(&statistics, &name))
}

fn table(statistics: &Statistics, part: Part, in_full: bool) -> Table {
    match part {
        Part::Lengths => view::lengths(statistics, in_full),
        Part::Instances => view::instances(statistics, in_full),
        Part::Dictionary => view::dictionary(statistics, in_full),
        Part::Rules => view::rules(statistics),
    }
}
