//! Figures 2 to 4 of the GLZA paper, and the best rules, for one grammar or for several.
//!
//! A table `in_full` is for scripts: it has a row for every value, and ends with the codec.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat;

use ltcb_glz::{DictionarySize, Rule};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Format, Table};

use super::Shape;
use crate::tables::{Columns, is_for_scripts};

/// How many points of the dictionary's size people are shown.
const DICTIONARY_ROWS: usize = 10;
/// For people, counts above this are summed by powers of two.
const EXACT_UP_TO: u64 = 8;

/// One of the two figures that count things by a number that they have.
struct Histogram {
    title: &'static str,
    number: u32,
    value: &'static str,
    counted: &'static str,
    counts: fn(&Shape) -> &BTreeMap<u64, u64>,
}

const LENGTHS: Histogram = Histogram {
    title: "Rules by length",
    number: 2,
    value: "length",
    counted: "rules",
    counts: |shape| &shape.grammar.rule_lengths,
};
const INSTANCES: Histogram = Histogram {
    title: "Symbols by instances",
    number: 3,
    value: "instances",
    counted: "symbols",
    counts: |shape| &shape.grammar.instances,
};

/// Makes one of the tables in full.
pub type Part = fn(&[Shape]) -> Table;

/// What `--table` calls each.
pub const PARTS: &[(&str, Part)] = &[
    ("lengths", |shapes| LENGTHS.table(shapes, true)),
    ("instances", |shapes| INSTANCES.table(shapes, true)),
    ("dictionary", |shapes| dictionary(shapes, true)),
    ("rules", |shapes| rules(shapes, true)),
    ("summary", summary),
];

/// One `part` in full, which for scripts is the rules unless it is given, or else all in brief.
pub fn tables(shapes: &[Shape], part: Option<Part>, format: Format) -> Vec<Table> {
    if part.is_some() || is_for_scripts(format) {
        return vec![part.map_or_else(|| rules(shapes, true), |part| part(shapes))];
    }
    let [lengths, instances] = [LENGTHS, INSTANCES].map(|figure| figure.table(shapes, false));
    let all = [summary(shapes), lengths, instances, dictionary(shapes, false)];
    all.into_iter().chain(shapes.chunks(1).map(|one| rules(one, false))).collect()
}

fn summary(shapes: &[Shape]) -> Table {
    let mut table = Columns::of(shapes);
    table.text("codec", "codec", |shape| &shape.codec);
    table.number("terminals", "terminals", |shape| shape.grammar.terminals);
    table.number("rules", "rules", |shape| shape.grammar.rule_lengths.values().sum::<u64>());
    table.number("main_symbols", "main sequence", |shape| shape.grammar.main_symbols);
    table.number("symbols", "all symbols", Shape::symbols);
    table.number("entropy_bytes", "entropy bytes", Shape::entropy_bytes);
    table.number("largest_dictionary", "largest dictionary", |shape| {
        shape.grammar.largest_dictionary
    });
    let note = "The entropy is that of all symbols at order 0. It is not a compressed size.";
    table.finish().with_title("The grammars").with_notes([note])
}

impl Histogram {
    fn table(&self, shapes: &[Shape], in_full: bool) -> Table {
        let table = if in_full { self.in_full(shapes) } else { self.side_by_side(shapes) };
        table.with_title(format!("{} (Figure {})", self.title, self.number))
    }

    fn in_full(&self, shapes: &[Shape]) -> Table {
        let mut lines = Vec::new();
        for shape in shapes {
            let total = (self.counts)(shape).values().sum();
            lines.extend((self.counts)(shape).iter().map(|(value, n)| (*value, *n, total, shape)));
        }
        let mut table = Columns::of(&lines);
        table.number(self.value, self.value, |(value, ..)| *value);
        table.number(self.counted, self.counted, |(_, count, ..)| *count);
        table.number("share", "share", |(_, count, total, _)| share(*count, *total));
        table.text("codec", "codec", |(.., shape)| &shape.codec);
        table.finish()
    }

    fn side_by_side(&self, shapes: &[Shape]) -> Table {
        let bin = |value: &u64| match (*value, value.next_power_of_two()) {
            (value @ ..=EXACT_UP_TO, _) => (value, value),
            (_, top) => (top / 2 + 1, top),
        };
        let values = shapes.iter().flat_map(|shape| (self.counts)(shape).keys());
        let bins = BTreeSet::from_iter(values.map(bin));
        let mut table = Columns::of(&bins);
        table.number(self.value, self.value, |&(from, to)| {
            if from == to { Cell::integer(from) } else { Cell::text(format!("{from}-{to}")) }
        });
        for shape in shapes {
            let (counts, heading) =
                ((self.counts)(shape), if shapes.len() > 1 { &shape.codec } else { self.counted });
            let count =
                |&(from, to): &(u64, u64)| counts.range(from..=to).map(|(_, n)| n).sum::<u64>();
            table.number(heading, heading, count);
            table.number("share", "share", |bin| share(count(bin), counts.values().sum()));
        }
        table.finish()
    }

    fn panel(&self, shapes: &[Shape], x: Axis, counted: &str) -> Panel {
        Panel::new(self.title, x, Axis::log(counted, "count")).with(shapes.iter().map(|shape| {
            let points = (self.counts)(shape).iter().map(|(value, n)| (*value as f64, *n as f64));
            Series::points(if shapes.len() > 1 { &shape.codec } else { counted }, points)
        }))
    }
}

fn share(count: u64, total: u64) -> Cell {
    let share = count as f64 / total as f64;
    Cell::shown(share, format!("{:.2}%", 100.0 * share))
}

/// The size of the dictionary along the stream: every point `in_full`, or else a few.
fn dictionary(shapes: &[Shape], in_full: bool) -> Table {
    let mut lines = Vec::new();
    for shape in shapes {
        let last = shape.grammar.dictionary.len().saturating_sub(1);
        let step = if in_full { 1 } else { last.div_ceil(DICTIONARY_ROWS).max(1) };
        let points = shape.grammar.dictionary.iter().enumerate();
        let shown = points.filter(|(index, _)| index % step == 0 || *index == last);
        lines.extend(shown.map(|(_, point)| (point, shape)));
    }
    let mut table = Columns::of(&lines);
    table.number("sent", "symbols sent", |(point, _)| point.sent);
    table.number("created", "created", |(point, _)| point.created);
    table.number("deleted", "deleted", |(point, _)| point.deleted);
    table.number("size", "size", |(point, _)| point.created - point.deleted);
    table.text("codec", "codec", |(_, shape)| &shape.codec);
    let note = "A symbol is deleted after its last use. Only glz's decoder knows when that is.";
    table.finish().with_title("The dictionary along the stream (Figure 4)").with_notes([note])
}

/// The rules that save the most. A table for people with one grammar has its codec in the title.
fn rules(shapes: &[Shape], in_full: bool) -> Table {
    let lines = Vec::from_iter(
        shapes.iter().flat_map(|shape| shape.grammar.most_profitable.iter().zip(repeat(shape))),
    );
    let (mut table, mut title) = (Columns::of(&lines), "The most profitable rules".to_owned());
    table.number("profit_bits", "bits saved", |(rule, _)| rule.profit_bits.max(0.0) as u64);
    table.number("instances", "instances", |(rule, _)| rule.instances);
    table.number("symbols", "length", |(rule, _)| rule.symbols);
    table.text("text", "text", |(rule, _)| quoted(rule));
    match shapes {
        [shape] if !in_full => title += &format!(" of {}", shape.codec),
        _ => table.text("codec", "codec", |(_, shape)| &shape.codec),
    }
    let note =
        "Bits saved is the paper's estimate, P_all, against writing out the rule's own parts.";
    table.finish().with_title(title).with_notes([note])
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
pub fn figure(shapes: &[Shape], name: &str) -> Figure {
    let line = |shape: &Shape, name: &str, symbols: fn(&DictionarySize) -> u64| {
        let points = shape.grammar.dictionary.iter();
        Series::line(name, points.map(|point| (point.sent as f64, symbols(point) as f64)))
    };
    let size = |point: &DictionarySize| point.created - point.deleted;
    let lines = match shapes {
        [shape] => vec![
            line(shape, "Created", |point| point.created),
            line(shape, "Deleted", |point| point.deleted),
            line(shape, "Size", size),
        ],
        _ => shapes.iter().map(|shape| line(shape, &shape.codec, size)).collect(),
    };
    let [x, y] = ["Main sequence sent", "Dictionary"].map(|label| Axis::linear(label, "symbols"));
    let panels = vec![
        LENGTHS.panel(shapes, Axis::log("Length", "symbols"), "Rules"),
        INSTANCES.panel(shapes, Axis::log("Instances", "count"), "Symbols"),
        Panel::new("The dictionary along the stream", x, y).with(lines),
    ];
    let plural = if shapes.len() > 1 { "s" } else { "" };
    Figure::new(format!("The grammar{plural} of {name}"), panels).columns(2)
}
