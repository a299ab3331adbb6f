//! Points and rectangles. Positions on the page are in layout units, with y growing downwards.
//! One unit is one pixel of the SVG as a browser shows it.

/// Backend pixels to one layout unit. Plotters rounds every position to a whole backend pixel, so
/// at one to one a smooth curve would have visible steps.
pub const PIXELS_PER_UNIT: u32 = 3;

pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    pub fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn contains(self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// The top left and bottom right corners, in backend pixels.
    pub fn pixel_corners(self) -> [(i32, i32); 2] {
        [to_pixel((self.left, self.top)), to_pixel((self.right, self.bottom))]
    }
}

/// The point that lies `fraction` of the way from `from` to `to`.
pub fn interpolate(from: Point, to: Point, fraction: f64) -> Point {
    (from.0 + (to.0 - from.0) * fraction, from.1 + (to.1 - from.1) * fraction)
}

pub fn distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

/// A length in backend pixels.
pub fn pixels(length: f64) -> i32 {
    (length * f64::from(PIXELS_PER_UNIT)).round() as i32
}

pub fn to_pixel((x, y): Point) -> (i32, i32) {
    (pixels(x), pixels(y))
}

pub fn from_pixel((x, y): (i32, i32)) -> Point {
    let scale = f64::from(PIXELS_PER_UNIT);
    (f64::from(x) / scale, f64::from(y) / scale)
}
