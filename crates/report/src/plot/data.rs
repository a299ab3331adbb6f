//! A figure as data, from which the page's script draws it again for the codecs that are chosen.

use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::geometry::Point;
use super::model::{Axis, CodecPoint, Figure, Kind, Panel, Series};
use super::style::{MARKER_RADIUS, SeriesStyles};
use crate::printable::readable;

impl Figure {
    /// The panels. None if no series names its codecs. `number` gives a codec's number on the page.
    pub(crate) fn data(&self, number: impl Fn(&str) -> Option<usize>) -> Option<Value> {
        let styles = SeriesStyles::new(self);
        let axis = |axis: &Axis| json!({"title": readable(&axis.title), "isLog": axis.is_log});
        let point = |panel: &Panel, at: Point, codec: &CodecPoint| {
            json!({
                "codec": number(&codec.codec), "x": at.0, "y": at.1,
                "bar": codec.error_bar.filter(|ends| ends.iter().all(|end| panel.x.can_show(*end))),
                "isDoubtful": codec.is_doubtful,
                "isRinged": panel.callouts.iter().any(|callout| callout.ringed && callout.at == at),
                "label": readable(&codec.label),
                "shortLabel": codec.short_label.as_deref().map(readable),
                "tip": readable(&codec.tip),
            })
        };
        let series = |panel: &Panel, series: &Series| {
            let style = styles.get(&series.name);
            let (RGBColor(red, green, blue), corners) =
                (style.colour, style.marker((0.0, 0.0), MARKER_RADIUS));
            let shown =
                series.points.iter().zip(&series.codecs).filter(|(at, _)| panel.can_show(**at));
            json!({
                "name": readable(&series.name),
                "colour": format!("#{red:02X}{green:02X}{blue:02X}"),
                "marker": Vec::from_iter(corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" "),
                "isFrontier": series.kind == Kind::Frontier,
                "isBars": series.kind == Kind::Bars,
                "hasLine": series.kind.has_line(),
                "points": Value::from_iter(shown.map(|(at, codec)| point(panel, *at, codec))),
            })
        };
        let panel = |panel: &Panel| {
            json!({
                "title": readable(&panel.title), "x": axis(&panel.x), "y": axis(&panel.y),
                "horizontals": Value::from_iter(panel.shown_horizontals().map(|(y, label)| {
                    json!({"y": y, "label": readable(label), "codec": number(label)})
                })),
                "series": Value::from_iter(panel.series.iter().map(|one| series(panel, one))),
            })
        };
        let has_codecs = self.all_series().any(|series| !series.codecs.is_empty());
        has_codecs.then(|| self.panels.iter().map(panel).collect())
    }
}
