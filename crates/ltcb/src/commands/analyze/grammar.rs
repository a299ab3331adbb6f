use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use ltcb_glz::{Options, Rule, Statistics};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_runner::Registry;

use crate::exit::usage;
use crate::options::{FormatOption, PlotOption};
use crate::streams;

/// How many points of the dictionary's size people are shown.
const DICTIONARY_ROWS: usize = 10;
/// For people, counts above this are summed by powers of two.
const EXACT_UP_TO: u64 = 8;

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

    let is_for_scripts = matches!(args.format.get(), Format::Csv | Format::Json);
    let tables = match args.table.or(is_for_scripts.then_some(Part::Rules)) {
        Some(part) => vec![table(&statistics, part, true)],
        None => [Part::Lengths, Part::Instances, Part::Dictionary, Part::Rules]
            .map(|part| table(&statistics, part, false))
            .into(),
    };
    args.format.print(&tables)?;
    plot.draw(|| figure(&statistics, &name))
}

fn table(statistics: &Statistics, part: Part, in_full: bool) -> Table {
    match part {
        Part::Lengths => histogram(&statistics.rule_lengths, ["length", "rules"], in_full)
            .with_title("Rules by length (Figure 2)"),
        Part::Instances => histogram(&statistics.instances, ["instances", "symbols"], in_full)
            .with_title("Symbols by instances (Figure 3)"),
        Part::Dictionary => dictionary(statistics, in_full),
        Part::Rules => rules(statistics),
    }
}

fn histogram(counts: &BTreeMap<u64, u64>, [value, counted]: [&str; 2], in_full: bool) -> Table {
    let mut bins: BTreeMap<(u64, u64), u64> = BTreeMap::new();
    for (&value, count) in counts {
        let top = value.next_power_of_two();
        let bin = if in_full || value <= EXACT_UP_TO { (value, value) } else { (top / 2 + 1, top) };
        *bins.entry(bin).or_default() += count;
    }
    let total: u64 = counts.values().sum();
    let mut table =
        Table::new([value, counted, "share"].map(|name| Column::number(name, name)).into());
    for ((from, to), count) in bins {
        let share = count as f64 / total as f64;
        table.push(vec![
            if from == to { Cell::integer(from) } else { Cell::text(format!("{from}-{to}")) },
            Cell::integer(count),
            Cell::shown(share, format!("{:.2}%", 100.0 * share)),
        ]);
    }
    table
}

fn dictionary(statistics: &Statistics, in_full: bool) -> Table {
    let columns = [
        ("sent", "symbols sent"),
        ("created", "created"),
        ("deleted", "deleted"),
        ("size", "size"),
    ];
    let mut table = Table::new(columns.map(|(key, title)| Column::number(key, title)).into())
        .with_title("The dictionary along the stream (Figure 4)");
    let last = statistics.dictionary.len().saturating_sub(1);
    let step = if in_full { 1 } else { last.div_ceil(DICTIONARY_ROWS).max(1) };
    for (_, point) in
        (0..).zip(&statistics.dictionary).filter(|(index, _)| index % step == 0 || *index == last)
    {
        table.push(
            [point.sent, point.created, point.deleted, point.created - point.deleted]
                .map(Cell::integer)
                .into(),
        );
    }
    table.note(format!("The largest size is {}.", statistics.largest_dictionary));
    table
}

fn rules(statistics: &Statistics) -> Table {
    let mut table = Table::new(vec![
        Column::number("profit_bits", "bits saved"),
        Column::number("instances", "instances"),
        Column::number("symbols", "length"),
        Column::text("text", "text"),
    ])
    .with_title("The most profitable rules");
    for rule in &statistics.most_profitable {
        let counts =
            [rule.profit_bits.max(0.0) as u64, rule.instances, rule.symbols].map(Cell::integer);
        table.push(counts.into_iter().chain([Cell::text(quoted(rule))]).collect());
    }
    let Statistics { rules, terminals, main_symbols, .. } = statistics;
    table.note(format!(
        "{rules} rules, {terminals} terminals, and {main_symbols} symbols in the main sequence."
    ));
    table.note(
        "Bits saved is the paper's estimate, P_all, against writing out the rule's own parts.",
    );
    table
}

/// In quotes, so that spaces at the ends show.
fn quoted(rule: &Rule) -> String {
    let piece = |chunk: std::str::Utf8Chunk<'_>| {
        let valid = chunk.valid().escape_debug().to_string().replace("\\'", "'");
        format!("{valid}{}", chunk.invalid().escape_ascii())
    };
    let text: String = rule.text.utf8_chunks().map(piece).collect();
    format!("\"{text}\"{}", if rule.is_cut { "..." } else { "" })
}

fn figure(statistics: &Statistics, name: &str) -> Figure {
    let histogram = |title: &str, x: Axis, counted: &str, counts: &BTreeMap<u64, u64>| {
        let points = counts.iter().map(|(value, count)| (*value as f64, *count as f64));
        Panel::new(title, x, Axis::log(counted, "count")).with(Series::points(counted, points))
    };
    let line = |name: &str, symbols: fn(u64, u64) -> u64| {
        let points = statistics.dictionary.iter();
        Series::line(
            name,
            points.map(|point| (point.sent as f64, symbols(point.created, point.deleted) as f64)),
        )
    };
    let dictionary = Panel::new(
        "The dictionary along the stream",
        Axis::linear("Main sequence sent", "symbols"),
        Axis::linear("Dictionary", "symbols"),
    );
    let panels = vec![
        histogram(
            "Rules by length",
            Axis::log("Length", "symbols"),
            "Rules",
            &statistics.rule_lengths,
        ),
        histogram(
            "Symbols by instances",
            Axis::log("Instances", "count"),
            "Symbols",
            &statistics.instances,
        ),
        dictionary
            .with(line("Created", |created, _| created))
            .with(line("Deleted", |_, deleted| deleted))
            .with(line("Size", |created, deleted| created - deleted)),
    ];
    Figure::new(format!("The grammar of {name}"), panels).columns(2)
}
