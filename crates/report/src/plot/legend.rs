//! The one legend of a figure. Its entries fill rows from left to right, like words.

use plotters::prelude::{Color, DrawingBackend, RGBColor};

use super::canvas::{Anchor, Canvas};
use super::font::Font;
use super::geometry::{Point, Rect};
use super::model::{Figure, Result};
use super::style::{
    DISTINCT_STYLES, FOREGROUND, LINE_HEIGHT, MARKER_RADIUS, SeriesStyle, SeriesStyles, TEXT_SIZE,
};

const SYMBOL_WIDTH: f64 = 24.0;
/// From the left of an entry to its text.
const TEXT_OFFSET: f64 = SYMBOL_WIDTH + 8.0;
const MAX_TEXT_WIDTH: f64 = 360.0;
const ENTRY_GAP: f64 = 22.0;

pub struct Legend {
    /// Each with the left of its symbol and the middle of its line.
    entries: Vec<(Symbol, String, Point)>,
    rows: usize,
}

/// A swatch is one of a picture's colours.
enum Symbol {
    Series { style: SeriesStyle, has_line: bool, has_markers: bool },
    Swatch([u8; 3]),
}

impl Legend {
    /// Lists the series, as far as their styles differ, and then the colours of pictures.
    pub fn new(figure: &Figure, styles: &SeriesStyles<'_>, font: &Font, width: f64) -> Self {
        let mut symbols = Vec::new();
        for &name in styles.names.iter().take(DISTINCT_STYLES) {
            let named = || figure.all_series().filter(|series| series.name == name);
            let has_line = named().any(|series| series.kind.has_line());
            let has_markers = named().any(|series| series.kind.has_markers());
            symbols.push((name, Symbol::Series { style: styles.get(name), has_line, has_markers }));
        }
        for picture in figure.panels.iter().flat_map(|panel| &panel.picture) {
            symbols.extend(picture.keys.iter().map(|(name, rgb)| (&**name, Symbol::Swatch(*rgb))));
        }

        let mut entries = Vec::new();
        let (mut x, mut rows) = (0.0, 0);
        for (name, symbol) in symbols.into_iter().filter(|(name, _)| !name.is_empty()) {
            let text = font.fit(name, TEXT_SIZE, MAX_TEXT_WIDTH.min(width - TEXT_OFFSET));
            let entry_width = TEXT_OFFSET + font.width(&text, TEXT_SIZE);
            if rows == 0 || x + entry_width > width {
                (x, rows) = (0.0, rows + 1);
            }
            entries.push((symbol, text, (x, (rows as f64 - 0.5) * LINE_HEIGHT)));
            x += entry_width + ENTRY_GAP;
        }
        Self { entries, rows }
    }

    pub fn height(&self) -> f64 {
        self.rows as f64 * LINE_HEIGHT
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>, (left, top): Point) -> Result {
        for (symbol, text, (x, y)) in &self.entries {
            let (x, y) = (left + x, top + y);
            canvas.text(text, (x + TEXT_OFFSET, y), Anchor::Start, (TEXT_SIZE, FOREGROUND))?;
            let centre = (x + SYMBOL_WIDTH / 2.0, y);
            match *symbol {
                Symbol::Series { style, has_line, has_markers } => {
                    let colour = style.colour;
                    if has_line {
                        canvas.line(&[(x, y), (x + SYMBOL_WIDTH, y)], colour, 2.0)?;
                    }
                    if has_markers {
                        canvas.polygon(&style.marker(centre, MARKER_RADIUS), colour.to_rgba())?;
                    }
                }
                Symbol::Swatch([red, green, blue]) => {
                    let place = Rect::around(centre, SYMBOL_WIDTH, 10.0);
                    canvas.rectangle(place, RGBColor(red, green, blue).to_rgba())?;
                }
            }
        }
        Ok(())
    }
}
