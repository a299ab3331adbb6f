//! bpc against speed.

use std::collections::BTreeMap;

use ltcb_analysis::{Speed, Summary, Totals};
use ltcb_report::Note;
use ltcb_report::plot::{Axis, CodecPoint, Figure, Panel, Series, frontier};
use ltcb_results::{CodecInfo, Direction, Results};

use crate::tables::labels::is_by_mean;
use crate::tables::{doubts, labels, notes, plus_or_minus, three_digits};

/// A line of fewer levels than this has each one's whole name.
const MIN_LEVELS_OF_A_LINE: usize = 3;

/// A panel for each corpus and direction. None if no codec has times for a whole corpus.
pub fn figure(
    results: &Results,
    corpora: &[&[Summary]],
    directions: &[Direction],
) -> Option<Figure> {
    let panels = Vec::from_iter(corpora.iter().flat_map(|codecs| {
        directions.iter().filter_map(|direction| panel(results, codecs, *direction))
    }));
    let key = "Lower and further right is better. Rings mark the frontier, and a line joins a codec's levels.";
    let mut notes = vec![Note::new(key)];
    notes.extend(notes::on_times(results, "Error bars"));
    let totals = corpora.iter().flat_map(|codecs| codecs.iter()).flat_map(|codec| &codec.totals);
    let speeds = totals.flat_map(|totals| directions.iter().filter_map(|way| totals.speed(*way)));
    let doubts = doubts::notes(speeds.map(|speed| [speed.doubt, None]));
    notes.extend((!doubts.is_empty()).then(|| "The speed of a hollow point is doubtful.".into()));
    notes.extend(doubts);
    notes.extend(notes::on_sizes(results, corpora).into_iter().map(Note::new));
    notes.extend(notes::on_dictionaries(results));
    in_columns("Size against speed", panels, notes)
}

/// None if there are no `panels`.
pub fn in_columns(title: &str, panels: Vec<Panel>, notes: Vec<Note>) -> Option<Figure> {
    let columns = if panels.len() <= 4 { 1 } else { 2 };
    (!panels.is_empty()).then(|| Figure::new(title, panels).columns(columns).with_notes(notes))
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

    fn level(&self) -> Option<i32> {
        self.info.stages()?.codec.level
    }

    fn described(&self, direction: Direction) -> CodecPoint {
        let Self { info, speed, bpc } = *self;
        let (label, x) = (with_caveats(labels::shown_label(info), speed), self.position().0);
        let noise = speed.uncertainty.map(plus_or_minus).unwrap_or_default();
        let tip =
            format!("{label}: {bpc:.3} bpc, {direction}es at {} MB/s {noise}", three_digits(x));
        // The level alone, if it has one of its own. A hollow marker still shows any doubt.
        let level = self.level().filter(|_| labels::real_level(info).is_none());
        CodecPoint {
            codec: info.codec.clone(),
            label,
            short_label: level.map(|level| labels::with_threads(level.to_string(), speed.threads)),
            tip: tip.trim_end().to_owned(),
            error_bar: speed.uncertainty.map(|part| [x / (1.0 + part), x * (1.0 + part)]),
            is_doubtful: speed.doubt.is_some(),
        }
    }
}

/// A codec's name, with its threads and any doubt about its speed.
pub fn with_caveats(name: String, speed: Speed) -> String {
    let label = labels::with_threads(name, speed.threads);
    speed.doubt.map_or(label.clone(), |doubt| format!("{label} ({doubt})"))
}

fn panel(results: &Results, codecs: &[Summary], direction: Direction) -> Option<Panel> {
    let action = if direction == Direction::Compress { "Compression" } else { "Decompression" };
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
    // A speed is always all bytes over all seconds, which a mean of files' sizes is not.
    let (size, speed) = match is_by_mean(corpus) && codecs[0].files > 1 {
        true => (format!("{size}, unweighted"), format!("{action} speed, weighted by size")),
        false if codecs[0].files == 1 => ("Size".into(), format!("{action} speed")),
        false => (size.to_owned(), format!("{action} speed")),
    };
    let title = format!("{action} of {}", labels::data_name(results, corpus));
    let mut panel = Panel::new(title, Axis::log(&speed, "MB/s"), Axis::linear(&size, "bpc"))
        .with([Series::frontier("Pareto frontier", best.iter().map(|at| points[*at].position()))]);

    for summary in codecs.iter().filter(|summary| labels::is_entered(results, &summary.codec)) {
        panel = panel.horizontal(bpc_of(summary.totals.as_ref()?), &summary.codec);
    }

    let mut families = BTreeMap::<_, Vec<_>>::new();
    for point in &points {
        families.entry(family(point.info)).or_default().push(point);
    }
    let mut along_lines = Vec::new();
    for (name, points) in families {
        // A level that stands for another is not between its neighbours.
        let (mut levels, aliases): (Vec<_>, Vec<_>) =
            points.into_iter().partition(|point| labels::real_level(point.info).is_none());
        levels.sort_by_key(|point| point.level());
        if levels.len() >= MIN_LEVELS_OF_A_LINE {
            // The lowest level keeps its whole name, which then names the line.
            along_lines.extend(levels[1..].iter().map(|point| &point.info.codec));
        }
        for points in aliases.chunks(1).chain([&levels[..]]).filter(|points| !points.is_empty()) {
            let series = if points.len() == 1 { Series::points } else { Series::joined };
            let series = series(&name, Vec::from_iter(points.iter().map(|point| point.position())));
            panel =
                panel.with([series.codecs(points.iter().map(|point| point.described(direction)))]);
        }
    }
    // The frontier's labels are placed first.
    let others = (0..points.len()).filter(|index| !best.contains(index));
    for index in best.iter().copied().chain(others) {
        let CodecPoint { codec, label, short_label, tip, .. } = points[index].described(direction);
        let label = short_label.filter(|_| along_lines.contains(&&codec)).unwrap_or(label);
        let at = points[index].position();
        panel = if best.contains(&index) { panel.mark(at, label) } else { panel.label(at, label) };
        panel = panel.tip(at, tip);
    }
    Some(panel)
}

/// What an axis calls the bpc that ranks the codecs on a corpus, and that bpc.
pub fn measure_of_size(corpus: &str) -> (&'static str, fn(&Totals) -> f64) {
    match is_by_mean(corpus) {
        true => ("Mean size", |totals| totals.mean_bpc),
        false => ("Weighted size", |totals| totals.weighted_bpc),
    }
}

/// What a codec's levels have in common.
fn family(info: &CodecInfo) -> String {
    let Some(mut text) = info.typed_stages().filter(|_| info.renamed_from.is_none()) else {
        return info.codec.clone();
    };
    text.codec.level = None;
    text.to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_lacks_only_the_last_stages_level() {
        let families = ["zstd:-5,long=on", "dict:min=2+xz:9", "ppmd:order=16"]
            .map(|label| family(&CodecInfo::new(label, label, "1")));
        assert_eq!(families, ["zstd:long=on", "dict:min=2+xz", "ppmd:order=16"]);
    }
}
