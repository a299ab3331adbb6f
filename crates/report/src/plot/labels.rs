//! Finds each label a place beside its point, clear of other labels and, if it can, of the data.

use std::collections::BTreeSet;

use super::geometry::{Point, Rect, distance, interpolate};

/// The distances from its point at which a label is tried, each in all [`DIRECTIONS`].
const GAPS: [f64; 6] = [10.0, 22.0, 36.0, 54.0, 76.0, 104.0];
const DIRECTIONS: [Point; 8] = [
    (1.0, 0.0),
    (1.0, -1.0),
    (0.0, -1.0),
    (-1.0, -1.0),
    (-1.0, 0.0),
    (1.0, 1.0),
    (0.0, 1.0),
    (-1.0, 1.0),
];

/// The side of the squares in which [`Occupied`] records the page.
const SQUARE: f64 = 4.0;

/// The parts of the page where data is drawn.
#[derive(Default)]
pub struct Occupied(BTreeSet<(i32, i32)>);

impl Occupied {
    pub fn add_point(&mut self, (x, y): Point) {
        self.0.insert(((x / SQUARE).round() as i32, (y / SQUARE).round() as i32));
    }

    pub fn add_segment(&mut self, from: Point, to: Point) {
        let steps = (distance(from, to) / SQUARE).ceil().max(1.0);
        for step in 0..=steps as u32 {
            self.add_point(interpolate(from, to, f64::from(step) / steps));
        }
    }

    /// How many occupied squares lie in `area` or next to it.
    fn count_near(&self, area: Rect) -> usize {
        let margin = 2.0 * SQUARE;
        let padded = Rect::around(area.centre(), area.width() + margin, area.height() + margin);
        let centres = self.0.iter().map(|(x, y)| (f64::from(*x) * SQUARE, f64::from(*y) * SQUARE));
        centres.filter(|centre| padded.contains(*centre)).count()
    }
}

pub struct LabelPlacer<'a> {
    frame: Rect,
    occupied: &'a Occupied,
    reserved: Vec<Rect>,
}

impl<'a> LabelPlacer<'a> {
    pub fn new(frame: Rect, occupied: &'a Occupied) -> Self {
        Self { frame, occupied, reserved: Vec::new() }
    }

    /// Keeps all labels off `area`.
    pub fn reserve(&mut self, area: Rect) {
        self.reserved.push(area);
    }

    /// Reserves the free place that covers the least data, and among equals the nearest.
    pub fn place(&mut self, (x, y): Point, width: f64, height: f64) -> Option<Rect> {
        let candidate = |gap: f64, (right, down): Point| {
            let gap = gap / right.hypot(down);
            let centre = (x + right * (gap + width / 2.0), y + down * (gap + height / 2.0));
            Rect::around(centre, width, height)
        };
        let candidates = GAPS.iter().flat_map(|gap| DIRECTIONS.map(|way| candidate(*gap, way)));
        let free = candidates.filter(|place| self.is_free(*place));
        let place = free.min_by_key(|place| self.occupied.count_near(*place))?;
        self.reserve(place);
        Some(place)
    }

    fn is_free(&self, place: Rect) -> bool {
        self.frame.contains((place.left, place.top))
            && self.frame.contains((place.right, place.bottom))
            && !self.reserved.iter().any(|reserved| reserved.overlaps(place))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_one_point_never_collide() {
        let frame = Rect::around((0.0, 0.0), 400.0, 300.0);
        let mut occupied = Occupied::default();
        occupied.add_point((32.0, 0.0));
        let mut placer = LabelPlacer::new(frame, &occupied);
        let places: Vec<_> = (0..60).filter_map(|_| placer.place((0.0, 0.0), 60.0, 14.0)).collect();
        assert!((12..60).contains(&places.len()), "{}", places.len());
        assert!(!places[0].contains((32.0, 0.0)));
        for (index, place) in places.iter().enumerate() {
            assert!(!places[..index].iter().any(|other| other.overlaps(*place)));
        }
    }
}
