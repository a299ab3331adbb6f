//! Finds each label a place beside its point, clear of other labels and, if it can, of the data.

use super::canvas::Rect;
use super::model::Point;

/// A label further than this from its point gets a line to it.
pub const NEAR: f64 = 12.0;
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

pub struct Placer {
    frame: Rect,
    /// Spots that have been drawn on.
    ink: Vec<Point>,
    taken: Vec<Rect>,
}

impl Placer {
    pub fn new(frame: Rect, ink: Vec<Point>) -> Self {
        Self { frame, ink, taken: Vec::new() }
    }

    /// Keeps all labels off `area`.
    pub fn reserve(&mut self, area: Rect) {
        self.taken.push(area);
    }

    /// The nearest of the free places that hide the least.
    pub fn place(&mut self, (x, y): Point, width: f64, height: f64) -> Option<Rect> {
        let candidate = |gap: f64, (right, down): Point| {
            let gap = gap / right.hypot(down);
            let centre = (x + right * (gap + width / 2.0), y + down * (gap + height / 2.0));
            Rect::around(centre, width, height)
        };
        let is_free = |place: &Rect| {
            self.frame.holds((place.left, place.top))
                && self.frame.holds((place.right, place.bottom))
                && !self.taken.iter().any(|taken| taken.overlaps(*place))
        };
        let hidden = |place: &Rect| {
            let padded = Rect::around(place.centre(), width + 8.0, height + 8.0);
            self.ink.iter().filter(|spot| padded.holds(**spot)).count()
        };
        let candidates = GAPS.iter().flat_map(|gap| DIRECTIONS.map(|way| candidate(*gap, way)));
        let place = candidates.filter(is_free).min_by_key(hidden)?;
        self.reserve(place);
        Some(place)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_one_point_never_collide() {
        let frame = Rect::around((0.0, 0.0), 400.0, 300.0);
        let mut placer = Placer::new(frame, vec![(30.0, 0.0)]);
        let places: Vec<_> = (0..60).filter_map(|_| placer.place((0.0, 0.0), 60.0, 14.0)).collect();
        assert!((12..60).contains(&places.len()), "{}", places.len());
        assert!(!places[0].holds((30.0, 0.0)));
        for (index, place) in places.iter().enumerate() {
            assert!(!places[..index].iter().any(|other| other.overlaps(*place)));
        }
    }
}
