//! Named ranges of the x axis, with their names written upwards above the frame.

use std::ops::Range;

use plotters::prelude::DrawingBackend;

use super::canvas::Anchor;
use super::chart::Chart;
use super::font::Font;
use super::geometry::Rect;
use super::model::{Panel, Result};
use super::style::{FOREGROUND, MUTED, SMALL_SIZE};

const MAX_NAME_LENGTH: f64 = 90.0;
/// The gap between the frame and the names, which their leader lines cross.
const LEADER_HEIGHT: f64 = 12.0;
/// The least distance between the middles of two names.
const NAME_SPACING: f64 = SMALL_SIZE + 1.5;

/// The height that the names of its spans need above the frame.
pub fn height_of_names(panel: &Panel, font: &Font) -> f64 {
    let height = |name| font.width(name, SMALL_SIZE).min(MAX_NAME_LENGTH) + LEADER_HEIGHT + 4.0;
    panel.spans.iter().map(|(_, name)| height(name)).fold(0.0, f64::max)
}

/// Draws a line at both ends of each span, and its name. If not all names fit, only the widest
/// spans are drawn.
pub fn draw<B: DrawingBackend>(chart: &Chart<B>) -> Result {
    let (canvas, frame) = (chart.canvas, chart.frame);
    let spans = chart.panel.spans.iter();
    let mut spans =
        Vec::from_iter(spans.map(|(x, name)| (chart.page_x(x.start)..chart.page_x(x.end), name)));
    spans.sort_by(|(a, _), (b, _)| (b.end - b.start).total_cmp(&(a.end - a.start)));
    spans.truncate((frame.width() / NAME_SPACING) as usize);
    spans.sort_by(|(a, _), (b, _)| a.start.total_cmp(&b.start));
    let middle = |span: &Range<f64>| span.start.midpoint(span.end);
    let name_positions = spread(spans.iter().map(|(span, _)| middle(span)).collect(), frame);

    let names_bottom = frame.top - LEADER_HEIGHT;
    for ((span, name), x) in spans.iter().zip(name_positions) {
        for end in [span.start, span.end] {
            canvas.line(&[(end, frame.top), (end, frame.bottom)], MUTED, 0.4)?;
        }
        canvas.line(&[(middle(span), frame.top), (x, names_bottom + 3.0)], MUTED, 0.7)?;
        let name = canvas.font.fit(name, SMALL_SIZE, MAX_NAME_LENGTH);
        let at = (x, names_bottom - canvas.font.width(&name, SMALL_SIZE) / 2.0);
        canvas.text(&name, at, Anchor::MiddleRotated, (SMALL_SIZE, FOREGROUND))?;
    }
    Ok(())
}

/// Moves names that are too close to the right, and then moves back those that left the frame.
fn spread(mut positions: Vec<f64>, frame: Rect) -> Vec<f64> {
    let mut min_x = frame.left;
    for x in &mut positions {
        *x = x.max(min_x);
        min_x = *x + NAME_SPACING;
    }
    let mut max_x = frame.right;
    for x in positions.iter_mut().rev() {
        *x = x.min(max_x);
        max_x = *x - NAME_SPACING;
    }
    positions
}
