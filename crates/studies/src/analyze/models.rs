//! Mahoney's table of order-0 models, with the size that each reaches as a real codec.

use ltcb_corpus::Event;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Note, Table};
use ltcb_runner::Harness;
use ltcb_words::{Ideal, Model, Tally};

use crate::error::{Error, Result};
use crate::tables::{Columns, cells};

/// A line for each model of the file called `name`. `real` has their codecs' sizes, or is empty.
pub fn models(name: &str, ideals: &[Ideal], real: &[u64], original_bytes: u64) -> Table {
    let lines =
        Vec::from_iter(ideals.iter().enumerate().map(|(at, ideal)| (ideal, real.get(at).copied())));
    let mut table = Columns::of(&lines);
    table.text("model", "model", |(ideal, _)| ideal.model.name());
    table.number("text_bytes", "text", |(ideal, _)| ideal.text_bytes);
    table.number("dict_bytes", "dict", |(ideal, _)| ideal.dict_bytes);
    table.number("total_bytes", "total", |(ideal, _)| ideal.total_bytes());
    table.number("vocabulary", "vocabulary", |(ideal, _)| ideal.vocabulary);
    table.number("bpc", "bpc", |(ideal, _)| {
        cells::bpc(8.0 * ideal.total_bytes() as f64 / original_bytes as f64)
    });
    table.number("real_bytes", "real", |(_, real)| *real);
    table.number("real_over_total", "real/total", |(ideal, real)| {
        real.map(|real| cells::ratio(real as f64 / ideal.total_bytes() as f64))
    });
    let ideal = "Text, dict and total are bytes for an ideal coder, which stores no counts.";
    let real = match real {
        [] => Note::advice("Pass --real for the size that words:model=NAME writes."),
        _ => Note::new("Real is all that words:model=NAME writes."),
    };
    table.finish().with_title(title(name)).with_notes([ideal.into(), real])
}

/// How often each stemming rule applied.
pub fn stemming(tally: &Tally) -> Table {
    let mut rules = tally.stemming.clone();
    rules.sort_by_key(|&(_, applied)| std::cmp::Reverse(applied));
    let mut table = Columns::of(&rules);
    table.text("suffix", "suffix", |(rule, _)| rule.suffix);
    table.text("replacement", "replacement", |(rule, _)| rule.replacement);
    table.number("applied", "applied", |(_, applied)| *applied);
    table.finish().with_title("Stemming rules")
}

/// Size against vocabulary, with the arguments of [`models`].
pub fn figure(name: &str, ideals: &[Ideal], real: &[u64]) -> Figure {
    let panel = |title: &str, shown: &dyn Fn(&Ideal) -> bool, x: Axis| {
        let at = |ideal: &Ideal, bytes: u64| (ideal.vocabulary as f64, bytes as f64);
        let total = |ideal: &Ideal| at(ideal, ideal.total_bytes());
        let rows = || ideals.iter().filter(|ideal| shown(ideal));
        let pairs = ideals.iter().zip(real).filter(|(ideal, _)| shown(ideal));
        let of_codecs = Series::points("real", pairs.map(|(ideal, &real)| at(ideal, real)));
        let panel = Panel::new(title, x, Axis::linear("Text and dictionary", "bytes"))
            .with([Series::points("ideal", rows().map(total))])
            .with((!real.is_empty()).then_some(of_codecs));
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

/// What the codec of each of [`Model::ALL`] writes for `text`, once that has been seen to decode.
pub fn real_sizes(harness: Harness, text: &[u8]) -> Result<Vec<u64>> {
    let length = text.len() as u64;
    harness.with_progress("running each model's codec", length * Model::ALL.len() as u64, || {
        let mut sizes = Vec::new();
        for model in Model::ALL {
            harness.fail_if_cancelled()?;
            let spec = format!("words:model={}", model.name());
            let codec = harness.registry.build(&harness.registry.parse_one(&spec)?)?;
            let size = super::proved_size(&*codec, text);
            sizes.push(size.map_err(|error| Error::Failed(format!("{spec} failed: {error}")))?);
            harness.caller.event(Event::Advanced { done_bytes: length * sizes.len() as u64 });
        }
        Ok(sizes)
    })
}
