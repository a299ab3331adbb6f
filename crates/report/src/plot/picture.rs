//! A raster that fills a panel.

use std::ops::Range;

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
