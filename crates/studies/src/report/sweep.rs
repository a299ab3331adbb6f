//! The plots of results with no times: size against a swept parameter, or else a bar for each codec.

use std::collections::BTreeMap;

use ltcb_analysis::Summary;
use ltcb_analysis::sweep::{Sweep, numeric_value};
use ltcb_report::Note;
use ltcb_report::plot::{Axis, CodecPoint, Figure, Panel, Series};
use ltcb_results::Results;

use super::pareto::{in_columns, measure_of_size};
use crate::names::grouped;
use crate::tables::{cells, labels, notes, sweeps};

/// Values whose largest is this many times their smallest, and which are few, get a log scale.
const LOGARITHMIC_RANGE: f64 = 16.0;

/// None if no codec has a size for a whole corpus.
pub fn figure(results: &Results, corpora: &[&[Summary]]) -> Option<Figure> {
    // Lines would leave out any codec that is in no sweep.
    let is_swept = |codecs: &&[Summary]| {
        let found = Sweep::find(&results.codecs, codecs);
        let drawn = found.iter().filter(|sweep| parameter_across(sweep).is_some());
        drawn.map(|sweep| sweep.settings.len()).sum::<usize>() == codecs.len()
            && found.iter().any(|sweep| sweeps::is_search(results, sweep))
    };
    let (title, key, panels) = if corpora.iter().all(is_swept) {
        let panels = corpora.iter().flat_map(|codecs| panels(results, codecs)).collect();
        (
            "Size against a parameter",
            "Lower is better. A ring marks the best setting of each sweep.",
            panels,
        )
    } else {
        (
            "Compressed size",
            "Shorter is better.",
            corpora.iter().filter_map(|codecs| bars(results, codecs)).collect(),
        )
    };
    let notes =
        [key.to_owned()].into_iter().chain(notes::on_sizes(results, corpora)).map(Note::new);
    in_columns(title, panels, notes.chain(notes::on_dictionaries(results)).collect())
}

/// The smallest is at the top.
fn bars(results: &Results, codecs: &[Summary]) -> Option<Panel> {
    let (corpus, shown_label) = (&codecs[0].corpus, labels::shown_labels(&results.codecs));
    let (size, bpc_of) = measure_of_size(corpus);
    let mut bars = Vec::from_iter(codecs.iter().filter_map(|Summary { codec, totals, .. }| {
        let bpc = bpc_of(totals.as_ref()?);
        let (label, short_label) = (shown_label(codec), Some(cells::bpc(bpc).label().into()));
        let is_doubtful = labels::is_entered(results, codec);
        Some((
            bpc,
            CodecPoint {
                codec: codec.clone(),
                label,
                short_label,
                is_doubtful,
                ..CodecPoint::default()
            },
        ))
    }));
    bars.sort_by(|a, b| a.0.total_cmp(&b.0));
    let axis = Axis::from_zero(if codecs[0].files > 1 { size } else { "Size" }, "bpc");
    (!bars.is_empty()).then(|| Panel::bars(labels::data_name(results, corpus), axis, bars))
}

fn panels(results: &Results, codecs: &[Summary]) -> Vec<Panel> {
    let sweeps = Sweep::find(&results.codecs, codecs);
    let mut by_parameter = BTreeMap::<_, Vec<_>>::new();
    for sweep in &sweeps {
        let is_measured = sweep.settings.iter().any(|setting| setting.summary.totals.is_some());
        if let Some(across) = parameter_across(sweep).filter(|_| is_measured) {
            by_parameter.entry(&sweep.parameters[across]).or_default().push((sweep, across));
        }
    }
    let corpus = &codecs[0].corpus;
    by_parameter.iter().map(|(name, sweeps)| panel(results, corpus, name, sweeps)).collect()
}

/// The first of the numeric parameters that have the most values.
fn parameter_across(sweep: &Sweep) -> Option<usize> {
    let is_numeric =
        |index: &usize| sweep.values(*index).iter().all(|v| numeric_value(v).is_some());
    (0..sweep.parameters.len()).filter(is_numeric).rev().max_by_key(|at| sweep.values(*at).len())
}

/// Each of `sweeps` comes with the place of `parameter` among its own.
fn panel(results: &Results, corpus: &str, parameter: &str, sweeps: &[(&Sweep, usize)]) -> Panel {
    let (size, bpc_of) = measure_of_size(corpus);
    let values = sweeps.iter().flat_map(|(sweep, across)| sweep.values(*across));
    let values = Vec::from_iter(values.filter_map(numeric_value));
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let range = values.iter().copied().fold(least, f64::max) / least;
    let is_sparse =
        least > 0.0 && range >= LOGARITHMIC_RANGE && (values.len() as f64) < range / 3.0;
    let x = if is_sparse { Axis::log(parameter, "") } else { Axis::linear(parameter, "") };
    let mut panel = Panel::new(labels::data_name(results, corpus), x, Axis::linear(size, "bpc"));

    for (sweep, across) in sweeps {
        let best = sweep.best(bpc_of).first().copied();
        let mut points = Vec::new();
        for setting in &sweep.settings {
            let x = numeric_value(&setting.values[*across]);
            let Some(at) = x.zip(setting.summary.totals.as_ref().map(bpc_of)) else { continue };
            let others = sweep.parameters.iter().zip(&setting.values).enumerate();
            let others = others.filter(|(index, _)| index != across);
            let name = others.fold(sweep.name.clone(), |name, (_, (key, value))| {
                format!("{name}, {key}={value}")
            });
            let codec = setting.summary.codec.clone();
            let tip = format!("{codec}: {:.4} bpc", at.1);
            panel = panel.tip(at, &tip);
            let mut point = CodecPoint { codec, tip, ..CodecPoint::default() };
            if best == Some(setting.summary) {
                point.label = point.codec.clone();
                panel = panel.mark(at, &point.label);
            }
            points.push((name, at, point));
        }
        for line in grouped(points.into_iter(), |(name, ..)| name.clone()) {
            let series = Series::joined(&line[0].0, line.iter().map(|(_, at, _)| *at));
            panel = panel.with([series.codecs(line.into_iter().map(|(.., point)| point))]);
        }
    }
    panel
}
