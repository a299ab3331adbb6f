//! Points and rectangles. Positions on the page are in layout units, with y growing downwards.
//! One unit is one pixel of the SVG as a browser shows it.

/// Backend pixels to one layout unit. Plotters rounds every position to a whole backend pixel, so
/// at one to one a smooth curve would have visible steps.
pub const PIXELS_PER_UNIT: u32 = 3;

pub type Point = (f64, f64);
/// A position in backend pixels.
pub type Pixel = (i32, i32);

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

    /// The point of the rectangle that is nearest to this one.
    pub fn nearest(self, (x, y): Point) -> Point {
        (x.max(self.left).min(self.right), y.max(self.top).min(self.bottom))
    }

    pub fn distance_to(self, point: Point) -> f64 {
        distance(point, self.nearest(point))
    }

    /// Whether a segment that starts outside runs through it or ends in it.
    pub fn is_crossed_by(self, segment: [Point; 2]) -> bool {
        let Self { left, top, right, bottom } = self;
        self.contains(segment[1])
            || cross(segment, [(left, top), (right, bottom)])
            || cross(segment, [(left, bottom), (right, top)])
    }

    /// The top left and bottom right corners, in backend pixels.
    pub fn pixel_corners(self) -> [Pixel; 2] {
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

pub fn distance_to_segment(point: Point, [from, to]: [Point; 2]) -> f64 {
    let along = (point.0 - from.0) * (to.0 - from.0) + (point.1 - from.1) * (to.1 - from.1);
    let fraction = along / distance(from, to).powi(2).max(f64::MIN_POSITIVE);
    distance(point, interpolate(from, to, fraction.clamp(0.0, 1.0)))
}

/// Whether two segments cross. Sharing an end is not crossing.
pub fn cross(first: [Point; 2], second: [Point; 2]) -> bool {
    let separates = |[a, b]: [Point; 2], ends: [Point; 2]| {
        let [one, other] = ends.map(|(x, y)| (b.0 - a.0) * (y - a.1) - (b.1 - a.1) * (x - a.0));
        one * other < 0.0
    };
    separates(first, second) && separates(second, first)
}

/// A length in backend pixels.
pub fn pixels(length: f64) -> i32 {
    (length * f64::from(PIXELS_PER_UNIT)).round() as i32
}

pub fn to_pixel((x, y): Point) -> Pixel {
    (pixels(x), pixels(y))
}

pub fn from_pixel((x, y): Pixel) -> Point {
    let scale = f64::from(PIXELS_PER_UNIT);
    (f64::from(x) / scale, f64::from(y) / scale)
}

/// The indices of the points that no other beats in one way and equals or beats in the other, from
/// the right. A greater x is better, and a lesser y.
pub fn frontier(points: &[Point]) -> Vec<usize> {
    let is_beaten = |a: Point| points.iter().any(|b| *b != a && b.0 >= a.0 && b.1 <= a.1);
    let mut kept = Vec::from_iter((0..points.len()).filter(|index| !is_beaten(points[*index])));
    kept.sort_by(|a, b| points[*b].0.total_cmp(&points[*a].0));
    kept
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_frontier_keeps_twins_and_drops_the_beaten() {
        let points = [(1.0, 2.0), (5.0, 3.0), (4.0, 3.0), (1.0, 2.5), (9.0, 4.0), (5.0, 3.0)];
        assert_eq!(super::frontier(&points), [4, 1, 5, 0]);
    }
}
