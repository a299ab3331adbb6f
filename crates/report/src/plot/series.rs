//! Draws the data of a panel on its chart.

use std::collections::HashSet;

use plotters::prelude::*;

use super::chart::Chart;
use super::error::{PlotError, Result};
use super::geometry::{Point, pixels, to_pixel};
use super::labels::Occupied;
use super::model::{Kind, Panel, Series};
use super::style::{FOREGROUND, MARKER_RADIUS, SeriesStyle, SeriesStyles, stroke};

/// A panel with more markers than this gets small, translucent ones.
const MAX_FULL_SIZE_MARKERS: usize = 150;
const LINE_WIDTH: f64 = 1.7;

/// Draws reference lines, then markers, then lines. Returns the parts of the page that they cover.
pub fn draw<B: DrawingBackend>(
    chart: &mut Chart<'_, B>,
    panel: &Panel,
    styles: &SeriesStyles<'_>,
) -> Result<Occupied> {
    let mut painter = Painter { chart, panel, occupied: Occupied::default() };
    for (y, _) in panel.shown_horizontals() {
        painter.reference_line(*y)?;
    }
    let with_markers = || panel.series.iter().filter(|series| series.kind.has_markers());
    let marker_count: usize = with_markers().map(|series| series.points.len()).sum();
    let is_crowded = marker_count > MAX_FULL_SIZE_MARKERS;
    for series in with_markers() {
        painter.markers(&series.points, styles.get(&series.name), is_crowded)?;
    }
    for series in panel.series.iter().filter(|series| series.kind.has_line()) {
        painter.line(series, styles.get(&series.name))?;
    }
    Ok(painter.occupied)
}

struct Painter<'p, 'c, B: DrawingBackend> {
    chart: &'p mut Chart<'c, B>,
    panel: &'p Panel,
    occupied: Occupied,
}

impl<B: DrawingBackend> Painter<'_, '_, B> {
    fn reference_line(&mut self, y: f64) -> Result {
        let x = self.chart.context.x_range();
        let (dash, gap) = (pixels(5.4), pixels(3.6));
        let ends = [(x.start, y), (x.end, y)];
        let line = DashedLineSeries::new(ends, dash, gap, stroke(FOREGROUND, 1.0));
        self.chart.context.draw_series(line).map_err(PlotError::new)?;

        let (frame, y) = (self.chart.frame, self.chart.page_y(y));
        self.occupied.add_segment((frame.left, y), (frame.right, y));
        Ok(())
    }

    fn markers(&mut self, points: &[Point], style: SeriesStyle, is_crowded: bool) -> Result {
        let (scale, opacity) = if is_crowded { (0.6, 0.6) } else { (1.0, 1.0) };
        let corners = style.marker((0.0, 0.0), scale * MARKER_RADIUS);
        let corners: Vec<_> = corners.into_iter().map(to_pixel).collect();
        let fill = style.colour().mix(opacity).filled();
        // One marker to a square unit keeps a million points from making a huge file.
        let mut seen = HashSet::new();
        let mut markers = Vec::new();
        for &point in points {
            if let Some(at) = self.chart.locate(point)
                && seen.insert((at.0 as i32, at.1 as i32))
            {
                markers.push(EmptyElement::at(point) + Polygon::new(corners.clone(), fill));
                self.occupied.add_point(at);
            }
        }
        self.chart.context.draw_series(markers).map(drop).map_err(PlotError::new)
    }

    fn line(&mut self, series: &Series, style: SeriesStyle) -> Result {
        let panel = self.panel;
        for run in series.points.split(|point| !panel.can_show(*point)) {
            let path = match series.kind {
                Kind::Steps => self.decimate(&with_steps(run)),
                _ => self.decimate(run),
            };
            let on_page = Vec::from_iter(path.iter().filter_map(|point| self.chart.locate(*point)));
            if on_page.windows(2).all(|segment| segment[0] == segment[1]) {
                // A line through one point would be invisible.
                self.markers(run, style, false)?;
                continue;
            }
            let line = LineSeries::new(path, stroke(style.colour(), LINE_WIDTH));
            self.chart.context.draw_series(line).map_err(PlotError::new)?;
            for segment in on_page.windows(2) {
                self.occupied.add_segment(segment[0], segment[1]);
            }
        }
        Ok(())
    }

    /// Of the points that fall in one column of the page, one unit wide, keeps the first, the
    /// highest, the lowest and the last. The line looks the same, and the file stays small.
    fn decimate(&self, path: &[Point]) -> Vec<Point> {
        let column = |point: &Point| self.chart.page_x(point.0).floor();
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
