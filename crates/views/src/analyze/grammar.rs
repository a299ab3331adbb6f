//! Figures 2 to 4 of the GLZA paper, and the best rules.

use std::collections::BTreeMap;

use ltcb_glz::{Rule, Statistics};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};

/// How many points of the dictionary's size people are shown.
const DICTIONARY_ROWS: usize = 10;
/// For people, counts above this are summed by powers of two.
const EXACT_UP_TO: u64 = 8;

/// How many rules have each length: every length `in_full`, or else ranges of them.
pub fn lengths(statistics: &Statistics, in_full: bool) -> Table {
    histogram(&statistics.rule_lengths, ["length", "rules"], in_full)
        .with_title("Rules by length (Figure 2)")
}

/// How many symbols have each number of instances, likewise.
pub fn instances(statistics: &Statistics, in_full: bool) -> Table {
    histogram(&statistics.instances, ["instances", "symbols"], in_full)
        .with_title("Symbols by instances (Figure 3)")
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

/// The size of the dictionary along the stream: every point `in_full`, or else a few.
pub fn dictionary(statistics: &Statistics, in_full: bool) -> Table {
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

/// The rules that save the most.
pub fn rules(statistics: &Statistics) -> Table {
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

/// Figures 2 to 4, for the file called `name`.
pub fn figure(statistics: &Statistics, name: &str) -> Figure {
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
