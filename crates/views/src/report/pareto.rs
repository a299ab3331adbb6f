//! bpc against speed.

use std::collections::BTreeMap;

use ltcb_analysis::trade_off::frontier;
use ltcb_analysis::{Summary, Totals};
use ltcb_codec::SpecText;
use ltcb_corpus::Manifest;
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_results::{CodecInfo, Direction, Results};

use super::selection::Selection;
use crate::cells::three_digits;

/// Two panels for each corpus. None if no codec has times for a whole one.
pub fn figure(selection: &Selection) -> Option<Figure> {
    figure_of(selection, selection.corpora())
}

pub fn figure_of<'a>(
    selection: &Selection,
    corpora: impl Iterator<Item = &'a [Summary]>,
) -> Option<Figure> {
    let results = &selection.merged.results;
    let both = |codecs| Direction::BOTH.map(|direction| panel(results, codecs, direction));
    let panels = Vec::from_iter(corpora.flat_map(both).flatten());
    let columns = match panels.len() {
        0 => return None,
        1..=4 => 1,
        _ => 2,
    };
    let figure = Figure::new("Size against speed", panels).columns(columns).note(
        "Lower and further right is better. Rings mark the frontier, and a line joins a codec's levels.",
    );
    Some(selection.merged.warnings.iter().fold(figure, Figure::note))
}

fn panel(results: &Results, codecs: &[Summary], direction: Direction) -> Option<Panel> {
    let action = match direction {
        Direction::Compress => "Compression",
        Direction::Decompress => "Decompression",
    };
    let corpus = &codecs.first()?.corpus;
    let (size, bpc_of) = measure_of_size(corpus);
    let timed = results.codecs.iter().filter_map(|info| {
        let totals = codecs.iter().find(|summary| summary.codec == info.codec)?.totals.as_ref()?;
        Some((info, (totals.speed(direction)?.bytes_per_second / 1e6, bpc_of(totals))))
    });
    let (infos, points): (Vec<_>, Vec<_>) = timed.unzip();
    if points.is_empty() {
        return None;
    }
    let best = frontier(&points);
    let mut panel = Panel::new(
        format!("{action} of {corpus}"),
        Axis::log(&format!("{action} speed"), "MB/s"),
        Axis::linear(size, "bpc"),
    )
    .with(Series::steps("Pareto frontier", best.iter().map(|index| points[*index])));

    let mut families = BTreeMap::<_, Vec<_>>::new();
    for (info, point) in infos.iter().zip(&points) {
        let level = split_level(&info.spec).1;
        families.entry(family(info)).or_default().push((level, *point));
    }
    for (name, mut levels) in families {
        levels.sort_by_key(|(level, _)| *level);
        let points = levels.iter().map(|(_, point)| *point);
        let is_one = levels.len() == 1;
        panel = panel.with(if is_one {
            Series::points(name, points)
        } else {
            Series::joined(name, points)
        });
    }
    // The frontier's labels are placed first.
    let others = (0..points.len()).filter(|index| !best.contains(index));
    for index in best.iter().copied().chain(others) {
        let (codec, at @ (speed, bpc)) = (&infos[index].codec, points[index]);
        panel = if best.contains(&index) { panel.mark(at, codec) } else { panel.label(at, codec) };
        panel = panel.tip(at, format!("{codec}: {bpc:.3} bpc, {} MB/s", three_digits(speed)));
    }
    Some(panel)
}

/// The papers give the mean for a standard corpus. Among a user's files, one of a few bytes would
/// decide the mean, and what counts is the space that they all take.
fn measure_of_size(corpus: &str) -> (&'static str, fn(&Totals) -> f64) {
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
