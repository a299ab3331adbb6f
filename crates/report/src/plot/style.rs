//! Colours, markers and sizes of text.

use std::collections::HashSet;
use std::f64::consts::TAU;

use plotters::style::{Color, IntoFont, RGBColor, ShapeStyle, TextStyle};

use super::font::{FAMILY, PLOTTERS_SIZE_PER_EM};
use super::geometry::{PIXELS_PER_UNIT, Point, pixels, to_pixel};
use super::model::{Figure, Kind};

// The HTML page's style sheet matches these by value, to recolour them in dark mode.
pub const FOREGROUND: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub const MUTED: RGBColor = RGBColor(0x66, 0x66, 0x66);
pub const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);

const FRONTIER: RGBColor = RGBColor(0x99, 0x99, 0x99);

pub const TITLE_SIZE: f64 = 18.0;
pub const HEADING_SIZE: f64 = 14.5;
pub const TEXT_SIZE: f64 = 13.0;
pub const SMALL_SIZE: f64 = 11.5;
/// Of the legend.
pub const LINE_HEIGHT: f64 = 20.0;
pub const MARKER_RADIUS: f64 = 4.0;

/// Okabe and Ito's colours, which colour-blind readers tell apart. Their yellow is too pale on
/// white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x33, 0x33, 0x33),
];

/// A regular polygon or a star.
#[derive(Clone, Copy)]
struct Shape {
    corners: u32,
    /// The angle of the first corner, in turns clockwise from straight up.
    rotation: f64,
    /// The distances of the even and the odd corners from the centre, in marker radii.
    radii: [f64; 2],
}

const SHAPES: [Shape; 8] = [
    Shape { corners: 12, rotation: 0.0, radii: [1.0, 1.0] }, // circle
    Shape { corners: 4, rotation: 0.125, radii: [1.25, 1.25] }, // square
    Shape { corners: 3, rotation: 0.0, radii: [1.4, 1.4] },  // triangle, up
    Shape { corners: 4, rotation: 0.0, radii: [1.3, 1.3] },  // diamond
    Shape { corners: 3, rotation: 0.5, radii: [1.4, 1.4] },  // triangle, down
    Shape { corners: 10, rotation: 0.0, radii: [1.55, 0.7] }, // star
    Shape { corners: 8, rotation: 0.125, radii: [1.6, 0.55] }, // cross
    Shape { corners: 3, rotation: 0.25, radii: [1.4, 1.4] }, // triangle, right
];

/// The two counts have no common factor, so every pair of colour and shape occurs before a repeat.
pub const DISTINCT_STYLES: usize = COLOURS.len() * SHAPES.len();

/// The colour and marker of the series that share a name.
#[derive(Clone, Copy)]
pub struct SeriesStyle {
    pub colour: RGBColor,
    shape: Shape,
}

impl SeriesStyle {
    /// The corners of a marker centred on `(x, y)`.
    pub fn marker(self, (x, y): Point, radius: f64) -> Vec<Point> {
        let Shape { corners, rotation, radii } = self.shape;
        let corner = |index: u32| {
            let (sin, cos) = (TAU * (rotation + f64::from(index) / f64::from(corners))).sin_cos();
            let distance = radius * radii[index as usize % 2];
            (x + distance * sin, y - distance * cos)
        };
        (0..corners).map(corner).collect()
    }

    /// In backend pixels from the marker's centre.
    pub fn marker_pixels(self, radius: f64) -> Vec<(i32, i32)> {
        self.marker((0.0, 0.0), radius).into_iter().map(to_pixel).collect()
    }
}

/// Gives each name in a figure a style, in order of first appearance.
pub struct SeriesStyles<'a> {
    pub names: Vec<&'a str>,
    /// A frontier is grey, so that it is never taken for a codec's line.
    frontier: Option<&'a str>,
}

impl<'a> SeriesStyles<'a> {
    pub fn new(figure: &'a Figure) -> Self {
        let mut seen = HashSet::new();
        let names = figure.all_series().map(|series| series.name.as_str());
        let frontier = figure.all_series().find(|series| series.kind == Kind::Frontier);
        Self {
            names: names.filter(|name| seen.insert(*name)).collect(),
            frontier: frontier.map(|series| series.name.as_str()),
        }
    }

    pub fn get(&self, name: &str) -> SeriesStyle {
        let mut coloured = self.names.iter().filter(|known| self.frontier != Some(**known));
        let Some(index) = coloured.position(|known| *known == name) else {
            return SeriesStyle { colour: FRONTIER, shape: SHAPES[0] };
        };
        SeriesStyle { colour: COLOURS[index % COLOURS.len()], shape: SHAPES[index % SHAPES.len()] }
    }
}

/// `width` is in layout units.
pub fn stroke(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(pixels(width).unsigned_abs())
}

/// `size` is that of an em, in layout units.
pub fn text_style(size: f64, colour: RGBColor) -> TextStyle<'static> {
    (FAMILY, PLOTTERS_SIZE_PER_EM * size * f64::from(PIXELS_PER_UNIT)).into_font().color(&colour)
}
