//! One panel: its picture, then its axes, then its data, then its labels.

use plotters::prelude::{Color, DrawingBackend, WHITE};

use super::canvas::{Anchor, Canvas};
use super::chart::Chart;
use super::error::Result;
use super::geometry::{Point, Rect, distance, interpolate};
use super::labels::{LabelPlacer, Occupied};
use super::model::Panel;
use super::style::{FOREGROUND, HEADING_SIZE, MUTED, SMALL_SIZE, SeriesStyles};
use super::{series, spans};

const TITLE_HEIGHT: f64 = 26.0;
const RING_RADIUS: f64 = 7.0;
/// A label further than this from its point gets a leader line.
const MAX_GAP_WITHOUT_LEADER: f64 = 12.0;

pub fn draw<B: DrawingBackend>(
    canvas: &Canvas<B>,
    panel: &Panel,
    cell: Rect,
    styles: &SeriesStyles<'_>,
) -> Result {
    let span_names = panel.spans.iter().map(|(_, name)| name.as_str());
    let top = cell.top + TITLE_HEIGHT + spans::height_of_names(span_names, canvas.font);
    let mut chart = Chart::new(canvas, panel, Rect { top, ..cell })?;

    draw_background(canvas, &chart, panel)?;
    chart.draw_axes(canvas.font)?;
    draw_title(canvas, panel, chart.frame, cell.top + TITLE_HEIGHT / 2.0)?;
    if panel.shown_points().next().is_none() {
        canvas.text("No data", chart.frame.centre(), Anchor::Middle, HEADING_SIZE, MUTED)?;
    }
    let occupied = series::draw(&mut chart, panel, styles)?;
    for (point, text) in &panel.tooltips {
        if let Some(at) = chart.locate(*point) {
            canvas.tooltip(at, RING_RADIUS, text);
        }
    }
    draw_callouts(canvas, &chart, panel, &occupied)
}

fn draw_background<B: DrawingBackend>(
    canvas: &Canvas<B>,
    chart: &Chart<'_, B>,
    panel: &Panel,
) -> Result {
    if let Some(picture) = &panel.picture {
        let (left, right) = (chart.page_x(picture.x.start), chart.page_x(picture.x.end));
        let (top, bottom) = (chart.page_y(picture.y.end), chart.page_y(picture.y.start));
        canvas.picture(picture, Rect { left, top, right, bottom })?;
    }
    let spans = panel.spans.iter();
    let spans = spans.map(|(x, name)| (chart.page_x(x.start)..chart.page_x(x.end), name.as_str()));
    spans::draw(canvas, chart.frame, spans.collect())
}

/// The title on the left, and on the right a count of any points that the axes cannot show.
fn draw_title<B: DrawingBackend>(canvas: &Canvas<B>, panel: &Panel, frame: Rect, y: f64) -> Result {
    let points = panel.series.iter().flat_map(|series| &series.points);
    let left_out = points.filter(|point| !panel.can_show(**point)).count();
    let mut max_width = frame.width();
    if left_out > 0 {
        let text = format!("{left_out} not shown");
        canvas.text(&text, (frame.right, y), Anchor::End, SMALL_SIZE, MUTED)?;
        max_width -= canvas.font.width(&text, SMALL_SIZE) + 10.0;
    }
    let title = canvas.font.fit(&panel.title, HEADING_SIZE, max_width);
    canvas.text(&title, (frame.left, y - 1.0), Anchor::Start, HEADING_SIZE, FOREGROUND)
}

/// Draws the rings around points, and the labels of reference lines and points.
fn draw_callouts<B: DrawingBackend>(
    canvas: &Canvas<B>,
    chart: &Chart<'_, B>,
    panel: &Panel,
    occupied: &Occupied,
) -> Result {
    let frame = chart.frame;
    let mut placer = LabelPlacer::new(frame, occupied);
    let mut labels = Vec::new();
    for (y, text) in panel.shown_horizontals() {
        labels.push(((frame.left + 0.08 * frame.width(), chart.page_y(*y)), text));
    }
    for callout in &panel.callouts {
        let Some(at) = chart.locate(callout.at) else { continue };
        if callout.ringed {
            canvas.ring(at, RING_RADIUS, FOREGROUND)?;
        }
        placer.reserve(Rect::around(at, 2.0 * RING_RADIUS, 2.0 * RING_RADIUS));
        labels.push((at, &callout.text));
    }

    // All leader lines come first, so that none crosses over a label.
    let mut placed = Vec::new();
    for (at, text) in labels.into_iter().filter(|(_, text)| !text.is_empty()) {
        let text = canvas.font.fit(text, SMALL_SIZE, 0.45 * frame.width());
        let width = canvas.font.width(&text, SMALL_SIZE) + 4.0;
        if let Some(place) = placer.place(at, width, SMALL_SIZE + 3.0) {
            draw_leader(canvas, at, place)?;
            placed.push((place, text));
        }
    }
    for (place, text) in placed {
        canvas.rectangle(place, WHITE.mix(0.75))?;
        canvas.text(&text, place.centre(), Anchor::Middle, SMALL_SIZE, FOREGROUND)?;
    }
    Ok(())
}

/// Joins a point to its label, unless they are close.
fn draw_leader<B: DrawingBackend>(canvas: &Canvas<B>, at: Point, label: Rect) -> Result {
    let nearest = (at.0.clamp(label.left, label.right), at.1.clamp(label.top, label.bottom));
    let gap = distance(at, nearest);
    if gap <= MAX_GAP_WITHOUT_LEADER {
        return Ok(());
    }
    canvas.line(&[interpolate(at, nearest, RING_RADIUS / gap), nearest], MUTED, 0.7)
}
