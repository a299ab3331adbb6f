//! One panel: its axes, then its data, then its labels.

use std::collections::{BTreeSet, HashSet};

use plotters::prelude::{Color, DrawingBackend, WHITE};

use super::canvas::{Anchor, Canvas, Drawn, Rect, between};
use super::labels::{NEAR, Placer};
use super::model::{Kind, Panel, Point, Series};
use super::picture;
use super::scale::Scale;
use super::style::{FAINT_INK, GRID, HEADING, INK, Look, MARKER, SMALL, TEXT};

const RING: f64 = 7.0;
/// A panel with more markers than this gets small, translucent ones.
const CROWD: usize = 150;
/// What has been drawn on is remembered in squares of this side.
const SPOT: f64 = 4.0;

struct Painter<'a, B: DrawingBackend> {
    canvas: &'a Canvas<B>,
    panel: &'a Panel,
    frame: Rect,
    x: Scale,
    y: Scale,
    ink: BTreeSet<(i32, i32)>,
}

pub fn draw<B: DrawingBackend>(
    canvas: &Canvas<B>,
    panel: &Panel,
    cell: Rect,
    look: &dyn Fn(&str) -> Look,
) -> Drawn {
    let points = || panel.series.iter().flat_map(|series| series.points.iter().copied());
    let callouts = || panel.callouts.iter().map(|callout| callout.at);
    let corners =
        || panel.picture.iter().flat_map(|p| [(p.x.start, p.y.start), (p.x.end, p.y.end)]);
    let shown =
        || points().chain(callouts()).chain(corners()).filter(|point| can_show(panel, *point));
    let scale = |axis, values: &mut dyn Iterator<Item = f64>| match panel.picture {
        Some(_) => Scale::with_margin(axis, values, 0.0),
        None => Scale::new(axis, values),
    };
    let ends = panel.spans.iter().flat_map(|(span, _)| [span.start, span.end]);
    let x = scale(&panel.x, &mut shown().map(|p| p.0).chain(ends));
    let y = scale(&panel.y, &mut shown().map(|p| p.1).chain(panel.horizontals.iter().map(|h| h.0)));

    let names = picture::room_for(panel.spans.iter().map(|(_, name)| &**name), canvas.font);
    let (top, bottom) = (cell.top + 26.0 + names, cell.bottom - 54.0);
    let y_ticks = y.ticks(((bottom - top) / 36.0).min(9.0) as usize);
    let widths = y_ticks.iter().map(|(_, label)| canvas.font.width(label, SMALL));
    let left = cell.left + 42.0 + widths.fold(30.0, f64::max);
    let frame = Rect { left, top, right: cell.right - 22.0, bottom };
    let mut painter = Painter { canvas, panel, frame, x, y, ink: BTreeSet::new() };

    painter.background()?;
    painter.axes(&y_ticks)?;
    painter.titles(cell, points().filter(|point| !can_show(panel, *point)).count())?;
    if shown().next().is_none() {
        canvas.text("No data", frame.centre(), Anchor::Middle, HEADING, FAINT_INK)?;
    }
    let references = painter.references()?;
    let with_markers = || panel.series.iter().filter(|series| series.kind.has_markers());
    let is_crowded = with_markers().map(|series| series.points.len()).sum::<usize>() > CROWD;
    for series in with_markers() {
        painter.markers(&series.points, look(&series.name), is_crowded)?;
    }
    for series in panel.series.iter().filter(|series| series.kind.has_line()) {
        painter.line(series, look(&series.name))?;
    }
    for (at, text) in panel.tips.iter().filter_map(|(at, text)| Some((painter.place(*at)?, text))) {
        canvas.tip(at, RING, text);
    }
    painter.labels(references)
}

fn can_show(panel: &Panel, (x, y): Point) -> bool {
    panel.x.can_show(x) && panel.y.can_show(y)
}

impl<'a, B: DrawingBackend> Painter<'a, B> {
    fn across(&self, x: f64) -> f64 {
        self.frame.left + self.x.share(x) * self.frame.width()
    }

    fn down(&self, y: f64) -> f64 {
        self.frame.bottom + self.y.share(y) * (self.frame.top - self.frame.bottom)
    }

    fn place(&self, point: Point) -> Option<Point> {
        can_show(self.panel, point).then(|| (self.across(point.0), self.down(point.1)))
    }

    fn background(&self) -> Drawn {
        if let Some(picture) = &self.panel.picture {
            let (left, right) = (self.across(picture.x.start), self.across(picture.x.end));
            let (top, bottom) = (self.down(picture.y.end), self.down(picture.y.start));
            self.canvas.picture(picture, Rect { left, top, right, bottom })?;
        }
        let spans = self.panel.spans.iter();
        let spans = spans.map(|(x, name)| (self.across(x.start)..self.across(x.end), &**name));
        picture::draw_spans(self.canvas, self.frame, spans.collect())
    }

    fn axes(&self, y_ticks: &[(f64, String)]) -> Drawn {
        let (canvas, Rect { left, top, right, bottom }) = (self.canvas, self.frame);
        // A grid would hide a picture, so that gets ticks.
        let rule = |from: Point, to: Point, tick: Point| match self.panel.picture {
            Some(_) => canvas.line(&[from, tick], FAINT_INK, 1.0),
            None => canvas.line(&[from, to], GRID, 1.0),
        };
        let mut free_from = f64::NEG_INFINITY;
        for (value, label) in self.x.ticks((self.frame.width() / 44.0).min(10.0) as usize) {
            let (x, reach) = (self.across(value), canvas.font.width(&label, SMALL) / 2.0);
            rule((x, bottom), (x, top), (x, bottom + 4.0))?;
            if x - reach > free_from {
                canvas.text(&label, (x, bottom + 13.0), Anchor::Middle, SMALL, INK)?;
                free_from = x + reach + 6.0;
            }
        }
        for (value, label) in y_ticks {
            let y = self.down(*value);
            rule((left, y), (right, y), (left - 4.0, y))?;
            canvas.text(label, (left - 7.0, y), Anchor::End, SMALL, INK)?;
        }
        canvas.line(&[(left, top), (left, bottom), (right, bottom)], FAINT_INK, 1.0)
    }

    fn titles(&self, cell: Rect, left_out: usize) -> Drawn {
        let (canvas, frame, font) = (self.canvas, self.frame, self.canvas.font);
        let (middle_x, middle_y) = frame.centre();
        let mut room = frame.width();
        if left_out > 0 {
            let text = format!("{left_out} not shown");
            canvas.text(&text, (frame.right, cell.top + 13.0), Anchor::End, SMALL, FAINT_INK)?;
            room -= font.width(&text, SMALL) + 10.0;
        }
        let title = font.fit(&self.panel.title, HEADING, room);
        canvas.text(&title, (frame.left, cell.top + 12.0), Anchor::Start, HEADING, INK)?;
        let x_title = font.fit(&self.panel.x.title, TEXT, frame.width());
        canvas.text(&x_title, (middle_x, frame.bottom + 33.0), Anchor::Middle, TEXT, INK)?;
        let y_title = font.fit(&self.panel.y.title, TEXT, frame.bottom - cell.top + 26.0);
        canvas.text(&y_title, (cell.left + 22.0, middle_y), Anchor::Upright, TEXT, INK)
    }

    /// Draws the reference lines, and returns their labels with a point on each.
    fn references(&mut self) -> Result<Vec<(Point, &'a str)>, super::PlotError> {
        let (panel, Rect { left, right, .. }) = (self.panel, self.frame);
        let mut labels = Vec::new();
        for (y, label) in panel.horizontals.iter().filter(|(y, _)| panel.y.can_show(*y)) {
            let (from, to) = ((left, self.down(*y)), (right, self.down(*y)));
            self.canvas.dashes(from, to, INK)?;
            self.note_ink(from, to);
            labels.push((between(from, to, 0.08), label.as_str()));
        }
        Ok(labels)
    }

    fn markers(&mut self, points: &[Point], look: Look, is_crowded: bool) -> Drawn {
        let (size, opacity) = if is_crowded { (0.6 * MARKER, 0.6) } else { (MARKER, 1.0) };
        // One marker to a pixel keeps a million points from making a huge file.
        let mut seen = HashSet::new();
        for point in points {
            if let Some(at) = self.place(*point)
                && seen.insert((at.0 as i32, at.1 as i32))
            {
                self.canvas.polygon(&look.marker(at, size), look.colour().mix(opacity))?;
                self.note_ink(at, at);
            }
        }
        Ok(())
    }

    fn line(&mut self, series: &Series, look: Look) -> Drawn {
        let panel = self.panel;
        for run in series.points.split(|point| !can_show(panel, *point)) {
            let mut path: Vec<Point> = Vec::new();
            for at in run.iter().filter_map(|point| self.place(*point)) {
                if let (Kind::Steps, Some(last)) = (series.kind, path.last()) {
                    path.push((at.0, last.1));
                }
                path.push(at);
            }
            let path = thinned(&path);
            if path.windows(2).all(|piece| piece[0] == piece[1]) {
                // A line through one point would be invisible.
                self.markers(run, look, false)?;
            }
            self.canvas.line(&path, look.colour(), 1.7)?;
            path.windows(2).for_each(|piece| self.note_ink(piece[0], piece[1]));
        }
        Ok(())
    }

    fn note_ink(&mut self, from: Point, to: Point) {
        let steps = ((to.0 - from.0).hypot(to.1 - from.1) / SPOT).ceil().max(1.0);
        for step in 0..=steps as u32 {
            let (x, y) = between(from, to, f64::from(step) / steps);
            self.ink.insert(((x / SPOT).round() as i32, (y / SPOT).round() as i32));
        }
    }

    fn labels(&self, mut labels: Vec<(Point, &'a str)>) -> Drawn {
        let (canvas, font) = (self.canvas, self.canvas.font);
        let ink = self.ink.iter().map(|(x, y)| (f64::from(*x) * SPOT, f64::from(*y) * SPOT));
        let mut placer = Placer::new(self.frame, ink.collect());
        for callout in &self.panel.callouts {
            let Some(at) = self.place(callout.at) else { continue };
            if callout.ringed {
                canvas.ring(at, RING, INK)?;
            }
            placer.reserve(Rect::around(at, 2.0 * RING, 2.0 * RING));
            labels.push((at, &callout.text));
        }
        let mut placed = Vec::new();
        for (at, text) in labels.into_iter().filter(|(_, text)| !text.is_empty()) {
            let text = font.fit(text, SMALL, 0.45 * self.frame.width());
            let width = font.width(&text, SMALL) + 4.0;
            let Some(place) = placer.place(at, width, SMALL + 3.0) else { continue };
            let edge = (at.0.clamp(place.left, place.right), at.1.clamp(place.top, place.bottom));
            let gap = (edge.0 - at.0).hypot(edge.1 - at.1);
            if gap > NEAR {
                canvas.line(&[between(at, edge, RING / gap), edge], FAINT_INK, 0.7)?;
            }
            placed.push((place, text));
        }
        for (place @ Rect { left, top, right, bottom }, text) in placed {
            let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
            canvas.polygon(&corners, WHITE.mix(0.75))?;
            canvas.text(&text, place.centre(), Anchor::Middle, SMALL, INK)?;
        }
        Ok(())
    }
}

/// Of the points in one column of pixels, keeps the first, the extremes and the last.
fn thinned(path: &[Point]) -> Vec<Point> {
    let thin = |column: &[Point]| match column {
        [first, _, _, _, .., last] => {
            let heights = || column.iter().map(|point| point.1);
            let (top, bottom) =
                (heights().fold(first.1, f64::min), heights().fold(first.1, f64::max));
            vec![*first, (first.0, top), (last.0, bottom), *last]
        }
        _ => column.to_vec(),
    };
    path.chunk_by(|a, b| a.0.floor() == b.0.floor()).flat_map(thin).collect()
}
