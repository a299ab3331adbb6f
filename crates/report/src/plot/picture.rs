//! A raster that fills a panel, and named spans of its horizontal axis.

use std::ops::Range;

use plotters::prelude::DrawingBackend;

use super::canvas::{Anchor, Canvas, Drawn, Rect};
use super::font::Font;
use super::style::{FAINT_INK, INK, SMALL};

/// The longest name of a span, the gap under it, and the room that it takes across.
const NAME_ROOM: f64 = 90.0;
const LEADER: f64 = 12.0;
const PITCH: f64 = SMALL + 1.5;

/// Coloured cells, evenly spaced on whatever scales the panel's axes have.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(super) x: Range<f64>,
    pub(super) y: Range<f64>,
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// Row by row from the top.
    pub(super) pixels: Vec<[u8; 3]>,
    pub(super) keys: Vec<(String, [u8; 3])>,
}

impl Picture {
    /// Covers `x` by `y`. `colour` gives the red, green and blue of a column and a row, which are
    /// counted from the bottom left.
    pub fn new(
        (x, y): (Range<f64>, Range<f64>),
        (columns, rows): (usize, usize),
        colour: impl Fn(usize, usize) -> [u8; 3],
    ) -> Self {
        let cells = (0..rows).rev().flat_map(|row| (0..columns).map(move |column| (column, row)));
        let pixels = cells.map(|(column, row)| colour(column, row)).collect();
        Self { x, y, columns, rows, pixels, keys: Vec::new() }
    }

    /// Says in the legend what a colour means.
    #[must_use]
    pub fn key(mut self, name: impl Into<String>, colour: [u8; 3]) -> Self {
        self.keys.push((name.into(), colour));
        self
    }
}

/// The height that these names need above the frame.
pub fn room_for<'a>(names: impl Iterator<Item = &'a str>, font: &Font) -> f64 {
    names.map(|name| font.width(name, SMALL).min(NAME_ROOM) + LEADER + 4.0).fold(0.0, f64::max)
}

/// Divides the frame at each span's ends and names it above. If not all fit, the widest are drawn.
pub fn draw_spans<B: DrawingBackend>(
    canvas: &Canvas<B>,
    frame: Rect,
    mut spans: Vec<(Range<f64>, &str)>,
) -> Drawn {
    spans.sort_by(|(a, _), (b, _)| (b.end - b.start).total_cmp(&(a.end - a.start)));
    spans.truncate((frame.width() / PITCH) as usize);
    spans.sort_by(|(a, _), (b, _)| a.start.total_cmp(&b.start));
    let middle = |span: &Range<f64>| span.start.midpoint(span.end);
    let mut places: Vec<f64> = spans.iter().map(|(span, _)| middle(span)).collect();
    // Crowded names move right, and back again from the frame's edge.
    let mut free = frame.left;
    for place in &mut places {
        *place = place.max(free);
        free = *place + PITCH;
    }
    free = frame.right;
    for place in places.iter_mut().rev() {
        *place = place.min(free);
        free = *place - PITCH;
    }
    for ((span, name), place) in spans.iter().zip(places) {
        for end in [span.start, span.end] {
            canvas.line(&[(end, frame.top), (end, frame.bottom)], FAINT_INK, 0.4)?;
        }
        let foot = frame.top - LEADER;
        canvas.line(&[(middle(span), frame.top), (place, foot + 3.0)], FAINT_INK, 0.7)?;
        let name = canvas.font.fit(name, SMALL, NAME_ROOM);
        let at = (place, foot - canvas.font.width(&name, SMALL) / 2.0);
        canvas.text(&name, at, Anchor::Upright, SMALL, INK)?;
    }
    Ok(())
}
