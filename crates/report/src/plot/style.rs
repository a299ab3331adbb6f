//! Colours, markers and sizes of text.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use super::model::Point;

pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub const FAINT_INK: RGBColor = RGBColor(0x66, 0x66, 0x66);
pub const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);

pub const TITLE: f64 = 18.0;
pub const HEADING: f64 = 14.5;
pub const TEXT: f64 = 13.0;
pub const SMALL: f64 = 11.5;
pub const MARKER: f64 = 4.0;

/// Okabe and Ito's colours, which colour-blind readers tell apart. Their yellow is too pale on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x33, 0x33, 0x33),
];

/// Corners, the turn of the first from straight up, and the radii of even and odd corners.
/// Eight shapes and seven colours give 56 different pairs.
const SHAPES: [(u32, f64, [f64; 2]); 8] = [
    (12, 0.0, [1.0, 1.0]),
    (4, 0.125, [1.25, 1.25]),
    (3, 0.0, [1.4, 1.4]),
    (4, 0.0, [1.3, 1.3]),
    (3, 0.5, [1.4, 1.4]),
    (10, 0.0, [1.55, 0.7]),
    (8, 0.125, [1.6, 0.55]),
    (3, 0.25, [1.4, 1.4]),
];

/// How the series of one name are drawn: its place among the figure's names.
#[derive(Clone, Copy)]
pub struct Look(pub usize);

impl Look {
    pub fn colour(self) -> RGBColor {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub fn marker(self, (x, y): Point, size: f64) -> Vec<Point> {
        let (corners, turn, radii) = SHAPES[self.0 % SHAPES.len()];
        let corner = |index: u32| {
            let (sin, cos) = (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
            let radius = size * radii[index as usize % 2];
            (x + radius * sin, y - radius * cos)
        };
        (0..corners).map(corner).collect()
    }
}
