//! The page, from top to bottom: title, grid of panels, legend and notes.

use plotters::prelude::DrawingBackend;

use super::canvas::{Anchor, Canvas};
use super::error::{PlotError, Result};
use super::font::Font;
use super::geometry::Rect;
use super::legend::Legend;
use super::model::Figure;
use super::panel;
use super::style::{
    DISTINCT_STYLES, FOREGROUND, LINE_HEIGHT, MUTED, SMALL_SIZE, SeriesStyles, TITLE_SIZE,
};

const MARGIN: f64 = 16.0;
const TITLE_HEIGHT: f64 = 44.0;
/// Bounds a bitmap's memory.
const MAX_PANELS: usize = 48;

pub struct Layout<'a> {
    figure: &'a Figure,
    styles: SeriesStyles<'a>,
    columns: usize,
    panel_size: (f64, f64),
    width: f64,
    legend: Legend,
    note_lines: Vec<String>,
}

impl<'a> Layout<'a> {
    pub fn new(figure: &'a Figure, font: &Font) -> Result<Self> {
        let count = figure.panels.len();
        if count > MAX_PANELS {
            return Err(PlotError::new(format!("{count} panels are more than {MAX_PANELS}")));
        }
        let columns = figure.columns.unwrap_or(if count == 4 { 2 } else { 3 });
        let columns = columns.clamp(1, count.max(1));
        let panel_size = match (count, columns) {
            (..=1, _) => (820.0, 480.0),
            (2, 1) => (820.0, 420.0),
            (_, 1) => (820.0, 320.0),
            (_, 2) => (500.0, 360.0),
            _ => (420.0, 320.0),
        };
        let width = panel_size.0 * columns as f64;
        let text_width = width - 2.0 * MARGIN;

        let styles = SeriesStyles::new(figure.all_series().map(|series| series.name.as_str()));
        let legend = Legend::new(figure, &styles, font, text_width);
        let unlisted = styles.names().len().saturating_sub(DISTINCT_STYLES);
        let unlisted = (unlisted > 0).then(|| format!("{unlisted} more series are not listed."));
        let notes = unlisted.iter().chain(&figure.notes);
        let note_lines = notes.flat_map(|note| font.wrap(note, SMALL_SIZE, text_width)).collect();
        Ok(Self { figure, styles, columns, panel_size, width, legend, note_lines })
    }

    /// The width and height. Both are even, so that a bitmap can be halved.
    pub fn size(&self) -> (u32, u32) {
        // Half a line is the bottom margin.
        let height = self.notes_top() + (self.note_lines.len() as f64 + 0.5) * LINE_HEIGHT;
        ((self.width as u32).next_multiple_of(2), (height as u32).next_multiple_of(2))
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Result {
        let title = canvas.font.fit(&self.figure.title, TITLE_SIZE, self.width - 2.0 * MARGIN);
        canvas.text(&title, (MARGIN, 24.0), Anchor::Start, TITLE_SIZE, FOREGROUND)?;

        let (width, height) = self.panel_size;
        for (index, panel) in self.figure.panels.iter().enumerate() {
            let left = width * (index % self.columns) as f64;
            let top = TITLE_HEIGHT + height * (index / self.columns) as f64;
            let cell = Rect { left, top, right: left + width, bottom: top + height };
            panel::draw(canvas, panel, cell, &self.styles)?;
        }
        self.legend.draw(canvas, (MARGIN, self.legend_top()))?;
        for (index, line) in self.note_lines.iter().enumerate() {
            let y = self.notes_top() + (index as f64 + 0.5) * LINE_HEIGHT;
            canvas.text(line, (MARGIN, y), Anchor::Start, SMALL_SIZE, MUTED)?;
        }
        canvas.area.present().map_err(PlotError::new)
    }

    fn legend_top(&self) -> f64 {
        let rows = self.figure.panels.len().div_ceil(self.columns);
        TITLE_HEIGHT + self.panel_size.1 * rows as f64
    }

    fn notes_top(&self) -> f64 {
        self.legend_top() + self.legend.height()
    }
}
