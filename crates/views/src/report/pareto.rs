//! bpc against speed.

use std::collections::BTreeMap;
use std::ops::Range;

use ltcb_analysis::trade_off::frontier;
use ltcb_analysis::{Speed, Summary, Totals};
use ltcb_codec::SpecText;
use ltcb_corpus::Manifest;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_results::{CodecInfo, Direction, Results};

use super::selection::Selection;
use crate::cells::{plus_or_minus, three_digits};
use crate::{doubts, notes, specs};

/// Two panels for each corpus. None if no codec has times for a whole one.
pub fn figure(selection: &Selection) -> Option<Figure> {
    figure_of(selection, selection.corpora())
}

pub fn figure_of<'a>(
    selection: &Selection,
    corpora: impl Iterator<Item = &'a [Summary]>,
) -> Option<Figure> {
    let results = &selection.merged.results;
    let corpora = Vec::from_iter(corpora);
    let both = |codecs| Direction::BOTH.map(|direction| panel(results, codecs, direction));
    let panels = Vec::from_iter(corpora.iter().copied().flat_map(both).flatten());
    let columns = match panels.len() {
        0 => return None,
        1..=4 => 1,
        _ => 2,
    };
    let mut notes = vec![
        "Lower and further right is better. Rings mark the frontier, and a line joins a codec's levels."
            .to_owned(),
    ];
    notes.extend(notes::on_times(results).iter().map(|note| note.replace('±', "Error bars")));
    let doubts =
        doubts::notes(corpora.iter().flat_map(|codecs| codecs.iter()).map(doubts::of_summary));
    notes.extend(doubts.iter().map(|note| format!("Hollow and marked {note}")));
    if results.codecs.iter().any(specs::is_raw) {
        notes.push(notes::on_framing(results));
    }
    notes.extend(notes::on_dictionaries(results));
    notes.extend_from_slice(&selection.merged.warnings);
    Some(
        notes.iter().fold(Figure::new("Size against speed", panels).columns(columns), Figure::note),
    )
}

/// One codec in one panel.
struct Point<'a> {
    info: &'a CodecInfo,
    speed: Speed,
    bpc: f64,
}

impl Point<'_> {
    /// MB/s and bpc.
    fn position(&self) -> (f64, f64) {
        (self.speed.bytes_per_second / 1e6, self.bpc)
    }

    fn error_bar(&self) -> Option<Range<f64>> {
        let (speed, factor) = (self.position().0, 1.0 + self.speed.uncertainty?);
        Some(speed / factor..speed * factor)
    }

    fn label(&self) -> String {
        let label = specs::with_threads(specs::shown_label(self.info), self.speed.threads);
        self.speed.doubt.map_or(label.clone(), |doubt| format!("{label} ({doubt})"))
    }

    fn tip(&self) -> String {
        let uncertainty = self.speed.uncertainty.map(plus_or_minus).unwrap_or_default();
        let (label, speed) = (self.label(), three_digits(self.position().0));
        format!("{label}: {:.3} bpc, {speed} MB/s {uncertainty}", self.bpc).trim_end().to_owned()
    }
}

fn panel(results: &Results, codecs: &[Summary], direction: Direction) -> Option<Panel> {
    let action = match direction {
        Direction::Compress => "Compression",
        Direction::Decompress => "Decompression",
    };
    let corpus = &codecs.first()?.corpus;
    let (size, bpc_of) = measure_of_size(corpus);
    let points = Vec::from_iter(results.codecs.iter().filter_map(|info| {
        let totals = codecs.iter().find(|summary| summary.codec == info.codec)?.totals.as_ref()?;
        Some(Point { info, speed: totals.speed(direction)?, bpc: bpc_of(totals) })
    }));
    if points.is_empty() {
        return None;
    }
    let best = frontier(&Vec::from_iter(points.iter().map(Point::position)));
    let mut panel = Panel::new(
        format!("{action} of {corpus}"),
        Axis::log(&format!("{action} speed"), "MB/s"),
        Axis::linear(size, "bpc"),
    )
    .with(Series::steps("Pareto frontier", best.iter().map(|index| points[*index].position())));

    let mut families = BTreeMap::<_, Vec<_>>::new();
    for point in &points {
        families.entry(family(point.info)).or_default().push(point);
    }
    for (name, points) in families {
        // A level that stands for another is not between its neighbours.
        let (mut levels, aliases): (Vec<_>, Vec<_>) =
            points.into_iter().partition(|point| specs::real_level(point.info).is_none());
        levels.sort_by_key(|point| split_level(&point.info.spec).1);
        for points in aliases.chunks(1).chain([&levels[..]]).filter(|points| !points.is_empty()) {
            panel = panel.with(series(&name, points));
        }
    }
    // The frontier's labels are placed first.
    let others = (0..points.len()).filter(|index| !best.contains(index));
    for index in best.iter().copied().chain(others) {
        let (at, label) = (points[index].position(), points[index].label());
        panel = if best.contains(&index) { panel.mark(at, label) } else { panel.label(at, label) };
        panel = panel.tip(at, points[index].tip());
    }
    Some(panel)
}

fn series(name: &str, points: &[&Point]) -> Series {
    let positions = points.iter().map(|point| point.position());
    let series = if points.len() == 1 {
        Series::points(name, positions)
    } else {
        Series::joined(name, positions)
    };
    series
        .x_intervals(points.iter().map(|point| point.error_bar()))
        .doubtful(points.iter().map(|point| point.speed.doubt.is_some()))
}

/// The papers give the mean for a standard corpus. Among a user's files, one of a few bytes would
/// decide the mean, and what counts is the space that they all take.
pub fn measure_of_size(corpus: &str) -> (&'static str, fn(&Totals) -> f64) {
    if Manifest::builtin().iter().flatten().any(|manifest| manifest.name() == corpus) {
        ("Mean size", |totals| totals.mean_bpc)
    } else {
        ("Weighted size", |totals| totals.weighted_bpc)
    }
}

/// What a codec's levels have in common.
fn family(info: &CodecInfo) -> String {
    split_level(&info.codec).0
}

/// A spec without the level of its last stage, and that level.
fn split_level(spec: &str) -> (String, Option<i32>) {
    let Some(mut text) = SpecText::from_label(spec) else { return (spec.to_owned(), None) };
    let level = text.codec.level.take();
    (text.to_string(), level)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_stages_level_is_split_off() {
        assert_eq!(split_level("zstd:-5,long=on"), ("zstd:long=on".into(), Some(-5)));
        assert_eq!(split_level("dict:min=2+xz:9"), ("dict:min=2+xz".into(), Some(9)));
        assert_eq!(split_level("ppmd:order=16"), ("ppmd:order=16".into(), None));
    }
}
