//! A figure as data, from which the page's script draws it again for the codecs that are chosen.

use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::model::{Axis, CodecPoint, Figure, Kind, Panel, Series};
use super::style::{MARKER_RADIUS, SeriesStyle, SeriesStyles};
use crate::printable::readable;

impl Figure {
    /// The panels. None if no series names its codecs. `number` gives a codec's number on the page.
    pub(crate) fn data(&self, number: impl Fn(&str) -> Option<usize>) -> Option<Value> {
        let styles = SeriesStyles::new(self);
        let panel = |panel: &Panel| {
            let series = panel.series.iter().map(|series| {
                let points = (0..series.codecs.len()).map(|at| point(panel, series, at, &number));
                describe(series, styles.get(&series.name), points.flatten().collect())
            });
            json!({
                "title": readable(&panel.title), "x": axis(&panel.x), "y": axis(&panel.y),
                "series": Value::from_iter(series),
            })
        };
        let has_codecs = self.all_series().any(|series| !series.codecs.is_empty());
        has_codecs.then(|| self.panels.iter().map(panel).collect())
    }
}

fn axis(axis: &Axis) -> Value {
    json!({"title": readable(&axis.title), "isLog": axis.is_log})
}

fn describe(series: &Series, style: SeriesStyle, points: Value) -> Value {
    let RGBColor(red, green, blue) = style.colour;
    let corners = style.marker((0.0, 0.0), MARKER_RADIUS).into_iter();
    json!({
        "name": readable(&series.name),
        "colour": format!("#{red:02X}{green:02X}{blue:02X}"),
        "marker": Vec::from_iter(corners.map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" "),
        "isFrontier": series.kind == Kind::Frontier,
        "hasLine": series.kind.has_line(),
        "points": points,
    })
}

/// None if the axes cannot show it.
fn point(
    panel: &Panel,
    series: &Series,
    index: usize,
    number: impl Fn(&str) -> Option<usize>,
) -> Option<Value> {
    let at = Some(series.points[index]).filter(|at| panel.can_show(*at))?;
    let CodecPoint { codec, label, short_label, tip, error_bar, is_doubtful } =
        &series.codecs[index];
    Some(json!({
        "codec": number(codec), "x": at.0, "y": at.1,
        "bar": error_bar.filter(|ends| ends.iter().all(|end| panel.x.can_show(*end))),
        "isDoubtful": is_doubtful,
        "isRinged": panel.callouts.iter().any(|callout| callout.ringed && callout.at == at),
        "label": readable(label), "shortLabel": short_label.as_deref().map(readable),
        "tip": readable(tip),
    }))
}
