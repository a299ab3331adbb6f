//! One panel: its picture, then its axes, then its data, then its labels.

use std::ops::Range;

use plotters::prelude::{Color, DrawingBackend, WHITE};

use super::canvas::{Anchor, Canvas};
use super::chart::Chart;
use super::font::Font;
use super::geometry::{Rect, distance, interpolate};
use super::labels::Placement;
use super::model::{Panel, Result};
use super::style::{FOREGROUND, HEADING_SIZE, MARKER_RADIUS, MUTED, SMALL_SIZE, SeriesStyles};

const TITLE_HEIGHT: f64 = 26.0;
const RING_RADIUS: f64 = 7.0;
/// However narrow the panel, a label this wide is not shortened.
const MIN_LABEL_ROOM: f64 = 160.0;

pub fn draw<B: DrawingBackend>(
    canvas: &Canvas<B>,
    panel: &Panel,
    cell: Rect,
    styles: &SeriesStyles,
) -> Result {
    let title_height = if panel.title.is_empty() { TITLE_HEIGHT / 2.0 } else { TITLE_HEIGHT };
    let top = cell.top + title_height + height_of_names(panel, canvas.font);
    let mut chart = Chart::new(canvas, panel, Rect { top, ..cell })?;

    if let Some(picture) = &panel.picture {
        let (left, right) = (chart.page_x(picture.x.start), chart.page_x(picture.x.end));
        let (top, bottom) = (chart.page_y(picture.y.end), chart.page_y(picture.y.start));
        canvas.picture(picture, Rect { left, top, right, bottom })?;
    }
    draw_spans(&chart)?;
    chart.draw_axes()?;
    draw_title(canvas, panel, chart.frame, cell.top + title_height / 2.0)?;
    if panel.shown_points().next().is_none() {
        canvas.text("No data", chart.frame.centre(), Anchor::Middle, (HEADING_SIZE, MUTED))?;
    }
    chart.draw_series(styles)?;
    for (point, text) in &panel.tooltips {
        if let Some((at, layers)) = chart.locate(*point).zip(canvas.layers) {
            layers.borrow_mut().tooltips.push((at, RING_RADIUS, text.clone()));
        }
    }
    draw_callouts(chart)
}

/// The title on the left, and on the right a count of any points that the axes cannot show.
fn draw_title<B: DrawingBackend>(canvas: &Canvas<B>, panel: &Panel, frame: Rect, y: f64) -> Result {
    let points = panel.series.iter().flat_map(|series| &series.points);
    let left_out = points.filter(|point| !panel.can_show(**point)).count();
    let mut max_width = frame.width();
    if left_out > 0 {
        let text = format!("{left_out} not shown");
        canvas.text(&text, (frame.right, y), Anchor::End, (SMALL_SIZE, MUTED))?;
        max_width -= canvas.font.width(&text, SMALL_SIZE) + 10.0;
    }
    let title = canvas.font.fit(&panel.title, HEADING_SIZE, max_width);
    if title.is_empty() {
        return Ok(());
    }
    canvas.text(&title, (frame.left, y - 1.0), Anchor::Start, (HEADING_SIZE, FOREGROUND))
}

/// Draws the rings around points, and the labels of reference lines and points.
fn draw_callouts<B: DrawingBackend>(mut chart: Chart<B>) -> Result {
    let Chart { canvas, panel, frame, .. } = chart;

    let mut labels = Vec::new();
    for (y, text) in panel.shown_horizontals() {
        labels.push(((frame.left + 0.08 * frame.width(), chart.page_y(*y)), text, true));
    }
    for callout in &panel.callouts {
        let Some(at) = chart.locate(callout.at) else { continue };
        if callout.ringed {
            canvas.ring(at, RING_RADIUS, FOREGROUND)?;
        }
        let diameter = 2.0 * if callout.ringed { RING_RADIUS } else { MARKER_RADIUS };
        chart.placer.reserved.push(Rect::around(at, diameter, diameter));
        labels.push((at, &callout.text, false));
    }

    let room = (0.45 * frame.width()).max(MIN_LABEL_ROOM).min(frame.width() - 8.0);
    for (at, text, is_of_line) in labels.into_iter().filter(|(_, text, _)| !text.is_empty()) {
        let text = canvas.font.fit(text, SMALL_SIZE, room);
        let width = canvas.font.width(&text, SMALL_SIZE) + 4.0;
        let placed = chart.placer.place(at, width, SMALL_SIZE + 2.0);
        // Nothing else names a line, so its label stands on it if there is no free place.
        let on_line = Rect::around((frame.centre().0, at.1), width, SMALL_SIZE + 2.0);
        let placed = placed.or(is_of_line.then_some(Placement { area: on_line, leader: None }));
        let Some(Placement { area, leader }) = placed else { continue };
        if let Some([from, to]) = leader {
            // It starts on the marker, since the rings of close points overlap.
            let start = interpolate(from, to, 0.75 * MARKER_RADIUS / distance(from, to));
            canvas.line(&[start, to], FOREGROUND, 0.7)?;
        }
        canvas.rectangle(area, WHITE.mix(0.75))?;
        canvas.text(&text, area.centre(), Anchor::Middle, (SMALL_SIZE, FOREGROUND))?;
    }
    Ok(())
}

const MAX_NAME_LENGTH: f64 = 90.0;
/// The gap between the frame and the names, which their leader lines cross.
const LEADER_HEIGHT: f64 = 12.0;
/// The least distance between the middles of two names.
const NAME_SPACING: f64 = SMALL_SIZE + 1.5;

/// The height that the names of its spans need above the frame.
fn height_of_names(panel: &Panel, font: &Font) -> f64 {
    let height = |name| font.width(name, SMALL_SIZE).min(MAX_NAME_LENGTH) + LEADER_HEIGHT + 4.0;
    panel.spans.iter().map(|(_, name)| height(name)).fold(0.0, f64::max)
}

/// Draws a line at both ends of each span, and its name upwards above the frame. If not all names
/// fit, only the widest spans are drawn.
fn draw_spans<B: DrawingBackend>(chart: &Chart<B>) -> Result {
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
