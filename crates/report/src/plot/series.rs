//! Draws the data of a panel on its chart.

use std::collections::HashSet;

use plotters::prelude::*;

use super::canvas::Anchor;
use super::chart::Chart;
use super::geometry::{Point, Rect, from_pixel, pixels};
use super::model::{Kind, PlotError, Result, Series};
use super::style::{FOREGROUND, MARKER_RADIUS, SMALL_SIZE, SeriesStyle, SeriesStyles, stroke};

/// A panel with more markers than this gets small, translucent ones.
const MAX_FULL_SIZE_MARKERS: usize = 150;
const LINE_WIDTH: f64 = 1.7;
const MAX_BAR_HEIGHT: f64 = 22.0;
const ERROR_BAR_WIDTH: f64 = 0.7;
/// How far the cap at the end of an error bar sticks out on each side.
const CAP_HALF_LENGTH: f64 = 3.0;
/// Larger than a filled marker, so that the inside of a star or a cross still shows.
const HOLLOW_RADIUS: f64 = 1.15 * MARKER_RADIUS;
const HOLLOW_OUTLINE_WIDTH: f64 = 1.0;

impl<B: DrawingBackend> Chart<'_, B> {
    /// From back to front: reference lines, error bars, filled markers, lines and hollow markers.
    pub fn draw_series(&mut self, styles: &SeriesStyles) -> Result {
        let panel = self.panel;
        for (y, _) in panel.shown_horizontals() {
            self.reference_line(*y)?;
        }
        for series in &panel.series {
            self.error_bars(series, styles.get(&series.name))?;
        }
        for series in panel.series.iter().filter(|series| series.kind == Kind::Bars) {
            self.bars(series, styles.get(&series.name))?;
        }
        let with_markers = || panel.series.iter().filter(|series| series.kind.has_markers());
        let marker_count: usize = with_markers().map(|series| series.points.len()).sum();
        let is_crowded = marker_count > MAX_FULL_SIZE_MARKERS;
        for series in with_markers() {
            self.markers(&series.points_with_doubt(false), styles.get(&series.name), is_crowded)?;
        }
        for series in panel.series.iter().filter(|series| series.kind.has_line()) {
            self.line(series, styles.get(&series.name))?;
        }
        for series in panel.series.iter().filter(|series| series.kind != Kind::Bars) {
            self.hollow_markers(&series.points_with_doubt(true), styles.get(&series.name))?;
        }
        Ok(())
    }

    fn bars(&self, series: &Series, style: SeriesStyle) -> Result {
        let half = (0.35 * (self.page_y(0.0) - self.page_y(1.0))).min(MAX_BAR_HEIGHT / 2.0);
        for (point, codec) in series.points.iter().zip(&series.codecs) {
            let Some((right, y)) = self.locate(*point) else { continue };
            let (left, top, bottom) = (self.page_x(0.0), y - half, y + half);
            if codec.is_doubtful {
                let outline = [(left, top), (right, top), (right, bottom), (left, bottom)];
                self.canvas.line(&outline, style.colour, LINE_WIDTH)?;
            } else {
                self.canvas.rectangle(Rect { left, top, right, bottom }, style.colour.to_rgba())?;
            }
            let label = codec.short_label.as_deref().unwrap_or_default();
            self.canvas.text(label, (right + 4.0, y), Anchor::Start, (SMALL_SIZE, FOREGROUND))?;
        }
        Ok(())
    }

    fn reference_line(&mut self, y: f64) -> Result {
        let x = self.context.x_range();
        let (dash, gap) = (pixels(5.4), pixels(3.6));
        let ends = [(x.start, y), (x.end, y)];
        let line = DashedLineSeries::new(ends, dash, gap, stroke(FOREGROUND, 1.0));
        self.context.draw_series(line).map_err(PlotError::new)?;

        let (frame, y) = (self.frame, self.page_y(y));
        self.placer.add_segment((frame.left, y), (frame.right, y));
        Ok(())
    }

    fn error_bars(&mut self, series: &Series, style: SeriesStyle) -> Result {
        let context = &self.context;
        let half = pixels(CAP_HALF_LENGTH);
        let (range, cap) = (context.x_range(), [(0, -half), (0, half)]);
        let line_style = stroke(style.colour, ERROR_BAR_WIDTH);
        let mut seen = HashSet::new();
        let (mut bars, mut caps) = (Vec::new(), Vec::new());
        for ((_, y), bar) in series.error_bars(self.panel) {
            // The range includes every end that the axis can show. Any other stops at its edge.
            let ends = bar.map(|end| (end.max(range.start).min(range.end), y));
            let [from, to] = ends.map(|end| from_pixel(context.backend_coord(&end)));
            if from == to || !seen.insert([unit_square(from), unit_square(to)]) {
                continue;
            }
            bars.push(PathElement::new(ends, line_style));
            let capped = bar.map(|x| (x, y)).into_iter().filter(|end| self.panel.can_show(*end));
            caps.extend(
                capped.map(|end| EmptyElement::at(end) + PathElement::new(cap, line_style)),
            );
            self.placer.add_segment(from, to);
        }
        self.context.draw_series(bars).map_err(PlotError::new)?;
        self.context.draw_series(caps).map(drop).map_err(PlotError::new)
    }

    fn markers(&mut self, points: &[Point], style: SeriesStyle, is_crowded: bool) -> Result {
        let (scale, opacity) = if is_crowded { (0.6, 0.6) } else { (1.0, 1.0) };
        let corners = style.marker_pixels(scale * MARKER_RADIUS);
        let fill = style.colour.mix(opacity).filled();
        let marker = |point| EmptyElement::at(point) + Polygon::new(corners.clone(), fill);
        let markers = self.place_markers(points).into_iter().map(marker);
        self.context.draw_series(markers).map(drop).map_err(PlotError::new)
    }

    /// The inside is white, to hide the lines and error bars that pass through the point.
    fn hollow_markers(&mut self, points: &[Point], style: SeriesStyle) -> Result {
        let corners = style.marker_pixels(HOLLOW_RADIUS);
        // Repeating the first side closes the outline with a join like the others.
        let outline = Vec::from_iter(corners.iter().chain(corners.iter().take(2)).copied());
        let line_style = stroke(style.colour, HOLLOW_OUTLINE_WIDTH);
        let marker = |point| {
            EmptyElement::at(point)
                + Polygon::new(corners.clone(), WHITE.filled())
                + PathElement::new(outline.clone(), line_style)
        };
        let markers = self.place_markers(points).into_iter().map(marker);
        self.context.draw_series(markers).map(drop).map_err(PlotError::new)
    }

    /// Picks the points that get a marker, and records them as occupied. One marker to a square
    /// unit keeps a million points from making a huge file.
    fn place_markers(&mut self, points: &[Point]) -> Vec<Point> {
        let (mut seen, mut placed) = (HashSet::new(), Vec::new());
        for &point in points {
            if let Some(at) = self.locate(point)
                && seen.insert(unit_square(at))
            {
                placed.push(point);
                self.placer.add_marker(at);
            }
        }
        placed
    }

    fn line(&mut self, series: &Series, style: SeriesStyle) -> Result {
        let panel = self.panel;
        for run in series.points.split(|point| !panel.can_show(*point)) {
            let path = match series.kind {
                Kind::Steps | Kind::Frontier => self.decimate(&with_steps(run)),
                _ => self.decimate(run),
            };
            let on_page = Vec::from_iter(path.iter().filter_map(|point| self.locate(*point)));
            if on_page.windows(2).all(|segment| segment[0] == segment[1]) {
                // A line through one point would be invisible.
                self.markers(run, style, false)?;
                continue;
            }
            let line = LineSeries::new(path, stroke(style.colour, LINE_WIDTH));
            self.context.draw_series(line).map_err(PlotError::new)?;
            for segment in on_page.windows(2) {
                self.placer.add_segment(segment[0], segment[1]);
            }
        }
        Ok(())
    }

    /// Of the points that fall in one column of the page, one unit wide, keeps the first, the
    /// highest, the lowest and the last. The line looks the same, and the file stays small.
    fn decimate(&self, path: &[Point]) -> Vec<Point> {
        let column = |point: &Point| self.page_x(point.0).floor();
        let mut kept = Vec::new();
        for points in path.chunk_by(|a, b| column(a) == column(b)) {
            match points {
                [first, .., last] if points.len() > 4 => {
                    let heights = || points.iter().map(|point| point.1);
                    let highest = heights().fold(first.1, f64::max);
                    let lowest = heights().fold(first.1, f64::min);
                    kept.extend([*first, (first.0, highest), (last.0, lowest), *last]);
                }
                _ => kept.extend(points),
            }
        }
        kept
    }
}

/// Adds a corner before each point, at the height of the point before.
fn with_steps(points: &[Point]) -> Vec<Point> {
    let steps = points.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
    points.first().copied().into_iter().chain(steps).collect()
}

/// The square, one layout unit wide, in which a position on the page lies.
fn unit_square((x, y): Point) -> (i32, i32) {
    (x as i32, y as i32)
}
