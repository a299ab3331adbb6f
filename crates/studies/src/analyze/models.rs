//! Mahoney's table of order-0 models, with the size that each reaches as a real codec.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};
use ltcb_words::{Ideal, Tally};

/// A line for each model of the file called `name`. `real` has their codecs' sizes, or is empty.
pub fn models(name: &str, ideals: &[Ideal], real: &[u64], original_bytes: u64) -> Table {
    let mut table = Table::new(vec![
        Column::text("model", "model"),
        Column::number("text_bytes", "text"),
        Column::number("dict_bytes", "dict"),
        Column::number("total_bytes", "total"),
        Column::number("vocabulary", "vocabulary"),
        Column::number("bpc", "bpc"),
        Column::number("real_bytes", "real"),
        Column::number("real_over_total", "real/total"),
    ]);
    for (index, ideal) in ideals.iter().enumerate() {
        let (total, real) = (ideal.total_bytes(), real.get(index).copied());
        table.push(vec![
            Cell::text(ideal.model.name()),
            Cell::integer(ideal.text_bytes),
            Cell::integer(ideal.dict_bytes),
            Cell::integer(total),
            Cell::integer(ideal.vocabulary),
            Cell::decimal(8.0 * total as f64 / original_bytes as f64, 3),
            real.map(Cell::integer).into(),
            real.map(|real| Cell::decimal(real as f64 / total as f64, 3)).into(),
        ]);
    }
    table.note("Text, dict and total are bytes for an ideal coder, which stores no counts.");
    table.note(match real {
        [] => "Pass --real for the size that words:model=NAME writes.",
        _ => "Real is all that words:model=NAME writes.",
    });
    table.with_title(title(name))
}

/// How often each stemming rule applied.
pub fn stemming(tally: &Tally) -> Table {
    let mut table = Table::new(vec![
        Column::text("suffix", "suffix"),
        Column::text("replacement", "replacement"),
        Column::number("applied", "applied"),
    ]);
    let mut rules = tally.stemming.clone();
    rules.sort_by_key(|&(_, applied)| std::cmp::Reverse(applied));
    for (rule, applied) in rules {
        table.push(vec![
            Cell::text(rule.suffix),
            Cell::text(rule.replacement),
            Cell::integer(applied),
        ]);
    }
    table.with_title("Stemming rules")
}

/// Size against vocabulary, with the arguments of [`models`].
pub fn figure(name: &str, ideals: &[Ideal], real: &[u64]) -> Figure {
    let panel = |title: &str, shown: &dyn Fn(&Ideal) -> bool, x: Axis| {
        let at = |ideal: &Ideal, bytes: u64| (ideal.vocabulary as f64, bytes as f64);
        let total = |ideal: &Ideal| at(ideal, ideal.total_bytes());
        let rows = || ideals.iter().filter(|ideal| shown(ideal));
        let mut panel = Panel::new(title, x, Axis::linear("Text and dictionary", "bytes"))
            .with(Series::points("ideal", rows().map(total)));
        if !real.is_empty() {
            let pairs = ideals.iter().zip(real).filter(|(ideal, _)| shown(ideal));
            panel = panel.with(Series::points("real", pairs.map(|(ideal, &real)| at(ideal, real))));
        }
        rows().fold(panel, |panel, ideal| panel.label(total(ideal), ideal.model.name()))
    };
    // The models of words lie close together, and could not be told apart on the scale of the
    // n-grams.
    let is_blocks = |ideal: &Ideal| ideal.model.name().starts_with(|c: char| c.is_ascii_digit());
    let panels = vec![
        panel("Blocks of bytes", &is_blocks, Axis::log("Vocabulary", "symbols")),
        panel("Words", &|ideal| !is_blocks(ideal), Axis::linear("Vocabulary", "symbols")),
    ];
    Figure::new(title(name), panels)
}

fn title(name: &str) -> String {
    format!("Order-0 models of {name}")
}
