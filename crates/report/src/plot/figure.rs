//! The page: title, grid of panels, legend and notes.

use plotters::prelude::{Color, DrawingBackend, RGBColor, WHITE};

use super::canvas::{Anchor, Canvas, Drawn, Rect, done};
use super::font::Font;
use super::image::PlotError;
use super::model::{Figure, Kind, Point};
use super::panel;
use super::style::{FAINT_INK, INK, Look, MARKER, SMALL, TEXT, TITLE};

const MARGIN: f64 = 16.0;
const TITLE_ROOM: f64 = 44.0;
const LINE: f64 = 20.0;
/// The width of a legend's sample, with the gap after it.
const SAMPLE: f64 = 32.0;
/// As many as there are different looks.
const MOST_ENTRIES: usize = 56;
/// Bounds a bitmap's memory.
const MOST_PANELS: usize = 48;

/// What an entry of the legend shows.
enum Sample {
    Series(Look),
    Colour([u8; 3]),
}

pub struct Layout<'a> {
    figure: &'a Figure,
    /// Each series's name, in order of first appearance.
    names: Vec<&'a str>,
    columns: usize,
    panel_size: Point,
    /// The sample, text and position of each entry of the legend.
    legend: Vec<(Sample, String, Point)>,
    notes: Vec<(String, f64)>,
    width: f64,
    height: f64,
}

impl<'a> Layout<'a> {
    pub fn new(figure: &'a Figure, font: &Font) -> Result<Self, PlotError> {
        let count = figure.panels.len();
        if count > MOST_PANELS {
            return Err(PlotError::new(format!("{count} panels are more than {MOST_PANELS}")));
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
        let mut names = Vec::new();
        for series in figure.panels.iter().flat_map(|panel| &panel.series) {
            if !names.contains(&series.name.as_str()) {
                names.push(series.name.as_str());
            }
        }

        let mut y = TITLE_ROOM + panel_size.1 * count.div_ceil(columns) as f64 - LINE / 2.0;
        let (mut x, mut legend) = (width, Vec::new());
        let series = names.iter().zip(0..MOST_ENTRIES).map(|(n, i)| (*n, Sample::Series(Look(i))));
        let keys = figure.panels.iter().flat_map(|panel| &panel.picture).flat_map(|p| &p.keys);
        for (name, sample) in series.chain(keys.map(|(name, c)| (&**name, Sample::Colour(*c)))) {
            if name.is_empty() {
                continue;
            }
            let text = font.fit(name, TEXT, 360.0);
            let entry_width = SAMPLE + font.width(&text, TEXT);
            if x + entry_width > width - MARGIN {
                (x, y) = (MARGIN, y + LINE);
            }
            legend.push((sample, text, (x, y)));
            x += entry_width + 22.0;
        }
        let unlisted = names.len().saturating_sub(MOST_ENTRIES);
        let unlisted = (unlisted > 0).then(|| format!("{unlisted} more series are not listed."));
        let mut notes = Vec::new();
        for note in unlisted.iter().chain(&figure.notes) {
            for line in wrapped(note, font, width - 2.0 * MARGIN) {
                y += LINE;
                notes.push((line, y));
            }
        }
        Ok(Self { figure, names, columns, panel_size, legend, notes, width, height: y + LINE })
    }

    /// Both even, so that a bitmap can be halved.
    pub fn size(&self) -> (u32, u32) {
        ((self.width as u32).next_multiple_of(2), (self.height as u32).next_multiple_of(2))
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn {
        done(canvas.area.fill(&WHITE))?;
        let title = canvas.font.fit(&self.figure.title, TITLE, self.width - 2.0 * MARGIN);
        canvas.text(&title, (MARGIN, 24.0), Anchor::Start, TITLE, INK)?;

        let (width, height) = self.panel_size;
        let look = |name: &str| Look(self.names.iter().position(|n| *n == name).unwrap_or(0));
        for (index, panel) in self.figure.panels.iter().enumerate() {
            let left = width * (index % self.columns) as f64;
            let top = TITLE_ROOM + height * (index / self.columns) as f64;
            let cell = Rect { left, top, right: left + width, bottom: top + height };
            panel::draw(canvas, panel, cell, &look)?;
        }
        for (sample, text, (x, y)) in &self.legend {
            canvas.text(text, (x + SAMPLE, *y), Anchor::Start, TEXT, INK)?;
            let look = match sample {
                Sample::Series(look) => look,
                Sample::Colour([red, green, blue]) => {
                    let corners = [(0.0, -5.0), (24.0, -5.0), (24.0, 5.0), (0.0, 5.0)];
                    let corners = corners.map(|(right, down)| (x + right, y + down));
                    canvas.polygon(&corners, RGBColor(*red, *green, *blue).to_rgba())?;
                    continue;
                }
            };
            if self.has(*look, Kind::has_line) {
                canvas.line(&[(*x, *y), (x + 24.0, *y)], look.colour(), 2.0)?;
            }
            if self.has(*look, Kind::has_markers) {
                canvas.polygon(&look.marker((x + 12.0, *y), MARKER), look.colour().to_rgba())?;
            }
        }
        for (line, y) in &self.notes {
            canvas.text(line, (MARGIN, *y), Anchor::Start, SMALL, FAINT_INK)?;
        }
        done(canvas.area.present())
    }

    fn has(&self, Look(index): Look, part: fn(Kind) -> bool) -> bool {
        let mut all = self.figure.panels.iter().flat_map(|panel| &panel.series);
        all.any(|series| series.name == self.names[index] && part(series.kind))
    }
}

fn wrapped(note: &str, font: &Font, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in note.split(' ').map(|word| font.fit(word, SMALL, room)) {
        match lines.last_mut() {
            Some(line) if font.width(&format!("{line} {word}"), SMALL) <= room => {
                line.extend([" ", &word]);
            }
            _ => lines.push(word),
        }
    }
    lines
}
