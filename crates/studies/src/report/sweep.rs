//! Size against a swept parameter.

use std::collections::BTreeMap;

use ltcb_analysis::Summary;
use ltcb_analysis::sweep::{Sweep, numeric_value};
use ltcb_report::plot::{Axis, CodecPoint, Figure, Panel, Series};
use ltcb_results::Results;

use super::pareto::{in_columns, measure_of_size};
use crate::names::grouped;
use crate::tables::{labels, notes};

/// Values whose largest is this many times their smallest, and which are few, get a log scale.
const LOGARITHMIC_RANGE: f64 = 16.0;

/// A panel for each corpus and parameter. None if no number is swept.
pub fn figure(results: &Results, corpora: &[&[Summary]]) -> Option<Figure> {
    let panels = corpora.iter().flat_map(|codecs| panels(results, codecs)).collect();
    let mut notes = notes::on_sizes(results);
    notes.insert(0, "Lower is better. A ring marks the best setting of each sweep.".into());
    in_columns("Size against a parameter", panels, notes)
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
