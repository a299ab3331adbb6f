//! The page, from top to bottom: title, grid of panels, legend and notes.

use plotters::prelude::DrawingBackend;

use super::canvas::{Anchor, Canvas};
use super::font::Font;
use super::geometry::Rect;
use super::legend::Legend;
use super::model::{Figure, PlotError, Result};
use super::panel;
use super::style::{DISTINCT_STYLES, FOREGROUND, MUTED, SMALL_SIZE, SeriesStyles, TITLE_SIZE};

const MARGIN: f64 = 16.0;
const TITLE_LINE_HEIGHT: f64 = 24.0;
const NOTE_LINE_HEIGHT: f64 = 16.0;
/// Above and below the title, and below the notes.
const GAP: f64 = 10.0;
/// These two bound a bitmap's memory.
const MAX_PANELS: usize = 48;
const MAX_SIDE: u32 = 4000;
/// A smaller panel would be all axes.
const MIN_PANEL_SIZE: (f64, f64) = (240.0, 186.0);
/// A figure of a chosen width has fewer panels to a row, rather than narrower ones than this.
const NARROW_PANEL_WIDTH: f64 = 320.0;
/// However narrow, a panel has this height for its labels, if the page allows.
const SHORT_PANEL_HEIGHT: f64 = 330.0;
/// The height that each bar takes, the least that its name needs, and all else in their panel.
const BAR_LINE: f64 = 24.0;
const MIN_BAR_LINE: f64 = 14.0;
const BAR_MARGINS: f64 = 90.0;
/// The text of an `article`, less a caption of two lines.
const PAGE_HEIGHT: u32 = 680;

pub struct Layout<'a> {
    figure: &'a Figure,
    styles: SeriesStyles<'a>,
    columns: usize,
    panel_size: (f64, f64),
    width: f64,
    title_lines: Vec<String>,
    legend: Legend,
    note_lines: Vec<String>,
}

impl<'a> Layout<'a> {
    pub fn new(figure: &'a Figure, font: &Font) -> Result<Self> {
        let (columns, mut panel_size) = grid(figure)?;
        // Bars take a line each, whatever the width.
        let bars = figure.panels.iter().map(|panel| panel.y.names.len()).max().filter(|n| *n > 0);
        let with_bars = |line: f64| bars.map(|count| BAR_MARGINS + line * count as f64);
        let least_height = with_bars(MIN_BAR_LINE).unwrap_or(MIN_PANEL_SIZE.1);
        panel_size.1 = with_bars(BAR_LINE).unwrap_or(panel_size.1);
        let width = figure.width.map_or(panel_size.0 * columns as f64, f64::from);
        let text_width = width - 2.0 * MARGIN;
        let title_lines = match &*figure.title {
            "" => Vec::new(),
            title => font.wrap(title, TITLE_SIZE, text_width),
        };
        let styles = SeriesStyles::new(figure);
        let legend = Legend::new(figure, &styles, font, text_width);
        let unlisted = styles.names.len().saturating_sub(DISTINCT_STYLES);
        let unlisted = (unlisted > 0).then(|| format!("{unlisted} more series are not listed."));
        let notes = unlisted.iter().chain(&figure.notes);
        let note_lines = notes.flat_map(|note| font.wrap(note, SMALL_SIZE, text_width)).collect();
        let mut layout =
            Self { figure, styles, columns, panel_size, width, title_lines, legend, note_lines };
        if let Some(height) = figure.height {
            return layout.with_height(f64::from(height), least_height);
        }
        // The panels are shortened until the figure fits a page, unless they would be too short.
        let excess = (layout.height() - f64::from(PAGE_HEIGHT)).max(0.0);
        let shorter = layout.panel_size.1 - excess / layout.rows().max(1) as f64;
        if figure.width.is_some_and(|width| width <= PAGE_HEIGHT) && shorter >= least_height {
            layout.panel_size.1 = shorter;
        }
        Ok(layout)
    }

    /// Gives the panels whatever the text leaves.
    fn with_height(mut self, height: f64, least_of_panel: f64) -> Result<Self> {
        let rows = self.rows().max(1) as f64;
        let text_height = self.height() - self.panel_size.1 * self.rows() as f64;
        let least = text_height + rows * least_of_panel;
        if height < least {
            let needs = "at this width, its panels, legend and notes need a height of at least";
            return Err(PlotError::new(format!("{needs} {}", length(least))));
        }
        self.panel_size.1 = (height - text_height) / rows;
        Ok(self)
    }

    /// The width and height. Both are even, so that a bitmap can be halved.
    pub fn size(&self) -> (u32, u32) {
        let even = |length: f64| (length.round() as u32).next_multiple_of(2);
        (even(self.width), even(self.figure.height.map_or(self.height(), f64::from)))
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Result {
        for (index, line) in self.title_lines.iter().enumerate() {
            let y = GAP + (index as f64 + 0.5) * TITLE_LINE_HEIGHT;
            canvas.text(line, (MARGIN, y), Anchor::Start, (TITLE_SIZE, FOREGROUND))?;
        }
        let (width, height) = self.panel_size;
        for (index, panel) in self.figure.panels.iter().enumerate() {
            let left = width * (index % self.columns) as f64;
            let top = self.panels_top() + height * (index / self.columns) as f64;
            let cell = Rect { left, top, right: left + width, bottom: top + height };
            panel::draw(canvas, panel, cell, &self.styles)?;
        }
        self.legend.draw(canvas, (MARGIN, self.legend_top()))?;
        for (index, line) in self.note_lines.iter().enumerate() {
            let y = self.notes_top() + (index as f64 + 0.5) * NOTE_LINE_HEIGHT;
            canvas.text(line, (MARGIN, y), Anchor::Start, (SMALL_SIZE, MUTED))?;
        }
        canvas.area.present().map_err(PlotError::new)
    }

    fn rows(&self) -> usize {
        self.figure.panels.len().div_ceil(self.columns)
    }

    fn panels_top(&self) -> f64 {
        match self.title_lines.len() {
            0 => 0.0,
            lines => lines as f64 * TITLE_LINE_HEIGHT + 2.0 * GAP,
        }
    }

    fn legend_top(&self) -> f64 {
        self.panels_top() + self.panel_size.1 * self.rows() as f64
    }

    fn notes_top(&self) -> f64 {
        self.legend_top() + self.legend.height() + GAP / 2.0
    }

    fn height(&self) -> f64 {
        self.notes_top() + self.note_lines.len() as f64 * NOTE_LINE_HEIGHT + GAP
    }
}

/// How many panels make a row, and the size of each.
fn grid(figure: &Figure) -> Result<(usize, (f64, f64))> {
    let count = figure.panels.len();
    if count > MAX_PANELS {
        return Err(PlotError::new(format!("{count} panels are more than {MAX_PANELS}")));
    }
    let columns = figure.columns.unwrap_or(if count == 4 { 2 } else { 3 });
    let columns = columns.clamp(1, count.max(1));
    let usual = match (count, columns) {
        (..=1, _) => (820.0, 480.0),
        (2, 1) => (820.0, 420.0),
        (_, 1) => (820.0, 320.0),
        (_, 2) => (500.0, 360.0),
        _ => (420.0, 320.0),
    };
    let Some(width) = figure.width.map(f64::from) else { return Ok((columns, usual)) };
    if figure.width.max(figure.height) > Some(MAX_SIDE) {
        return Err(PlotError::new(format!("no side can be over {}", length(MAX_SIDE.into()))));
    }
    if width < MIN_PANEL_SIZE.0 {
        let least = length(MIN_PANEL_SIZE.0);
        return Err(PlotError::new(format!("it needs a width of at least {least}")));
    }
    let most = ((width / NARROW_PANEL_WIDTH) as usize).clamp(1, count.max(1));
    let columns = match figure.height {
        None => columns.min(most),
        Some(height) => {
            // The arrangement whose panels come nearest to the usual shape.
            let distortion = |columns: &usize| {
                let rows = count.max(1).div_ceil(*columns) as f64;
                let shape = (width / *columns as f64) / (f64::from(height) / rows);
                (shape / (4.0 / 3.0)).ln().abs()
            };
            (1..=most).min_by(|a, b| distortion(a).total_cmp(&distortion(b))).unwrap_or(1)
        }
    };
    let panel_width = width / columns as f64;
    let panel_height = (panel_width * usual.1 / usual.0).max(SHORT_PANEL_HEIGHT);
    Ok((columns, (panel_width, panel_height.min(2.0 * usual.1))))
}

/// Rounded up, in the units that people give.
fn length(units: f64) -> String {
    format!("{}px ({:.1}cm)", units.ceil(), (units / 96.0 * 25.4).ceil() / 10.0)
}
