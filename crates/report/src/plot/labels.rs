//! Finds each label a place where it cannot be taken for another point's.
//!
//! A label is either clearly nearer to its own point than to any other, or has a leader line
//! that runs over no other point.
//! `html/script/labels.js` follows the same rule when the page redraws a plot.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::geometry::{Point, Rect, cross, distance, distance_to_segment, interpolate};

/// The gaps between a point and its label that need no leader, if no other point is near.
const CLOSE_GAPS: [f64; 2] = [6.0, 9.0];
/// The gaps that are long enough for a leader to be seen.
const LEADER_GAPS: [f64; 7] = [17.0, 25.0, 35.0, 48.0, 64.0, 84.0, 108.0];
const DIRECTIONS: u32 = 16;
/// Without a leader, every other point is this many times as far from the label as its own.
const CLEARLY_FURTHER: f64 = 1.7;
/// A leader or a label that comes this near to another point seems to touch it.
const TOUCHING: f64 = 5.0;
/// A leader may touch only points that overlap its own, which are no further from it than this.
const OVERLAPPING: f64 = 7.0;
/// Among more rivals than this, the points are a cloud, and a leader has to cross some.
const MAX_AVOIDED_RIVALS: usize = 100;
/// The side of the squares in which [`LabelPlacer`] records the page.
const SQUARE: f64 = 4.0;

// What each fault of a place costs, as the length of leader that would be worth adding to avoid it.
const COST_OF_COVERED_SQUARE: f64 = 5.0;
const COST_OF_CROSSED_LEADER: f64 = 60.0;
const COST_OF_TOUCHED_POINT: f64 = 120.0;

fn square((x, y): Point) -> (i32, i32) {
    ((x / SQUARE).round() as i32, (y / SQUARE).round() as i32)
}

#[derive(Clone, Copy)]
pub struct Placement {
    pub area: Rect,
    /// From the point to the edge of the label.
    pub leader: Option<[Point; 2]>,
}

pub struct LabelPlacer {
    frame: Rect,
    /// The parts of the page where data is drawn.
    squares: BTreeSet<(i32, i32)>,
    markers: Vec<Point>,
    /// All labels keep off these.
    pub reserved: Vec<Rect>,
    placed: Vec<Placement>,
}

impl LabelPlacer {
    pub fn new(frame: Rect) -> Self {
        let (squares, markers, reserved, placed) = Default::default();
        Self { frame, squares, markers, reserved, placed }
    }

    pub fn add_marker(&mut self, at: Point) {
        self.squares.insert(square(at));
        self.markers.push(at);
    }

    pub fn add_segment(&mut self, from: Point, to: Point) {
        let steps = (distance(from, to) / SQUARE).ceil().max(1.0);
        for step in 0..=steps as u32 {
            self.squares.insert(square(interpolate(from, to, f64::from(step) / steps)));
        }
    }

    fn count_within(&self, area: Rect) -> usize {
        let (left, top) = square((area.left, area.top));
        let (right, bottom) = square((area.right, area.bottom));
        (left..=right).map(|x| self.squares.range((x, top)..=(x, bottom)).count()).sum()
    }

    /// Takes the free place with the fewest faults. None if there is no free place.
    pub fn place(&mut self, at: Point, width: f64, height: f64) -> Option<Placement> {
        let reach = LEADER_GAPS[LEADER_GAPS.len() - 1] + width + height;
        let is_rival = |other: &Point| (f64::MIN_POSITIVE..reach).contains(&distance(at, *other));
        let rivals = Vec::from_iter(self.markers.iter().copied().filter(is_rival));
        let close = CLOSE_GAPS.map(|gap| (gap, false));
        let mut best: Option<(f64, Placement)> = None;
        for (gap, has_leader) in close.into_iter().chain(LEADER_GAPS.map(|gap| (gap, true))) {
            if best.is_some_and(|(cost, _)| cost <= gap) {
                break;
            }
            for direction in 0..DIRECTIONS {
                let area = area_beside(at, gap, direction, width, height);
                let leader = has_leader.then(|| [at, area.nearest(at)]);
                let placement = Placement { area, leader };
                let is_clear = || match leader {
                    Some(line) => leads_only_to_its_own(line, &rivals),
                    None => is_nearest(area, at, &rivals),
                };
                if self.is_free(placement) && is_clear() {
                    let cost = gap + self.cost(placement, &rivals);
                    best = best.filter(|(least, _)| *least <= cost).or(Some((cost, placement)));
                }
            }
        }
        let (_, placement) = best?;
        self.placed.push(placement);
        Some(placement)
    }

    /// Whether it is inside the frame, and hides no label or leader, nor runs through a label.
    fn is_free(&self, Placement { area, leader }: Placement) -> bool {
        let collides = |other: &Placement| {
            other.area.overlaps(area)
                || other.leader.is_some_and(|line| area.is_crossed_by(line))
                || leader.is_some_and(|line| other.area.is_crossed_by(line))
        };
        self.frame.contains((area.left, area.top))
            && self.frame.contains((area.right, area.bottom))
            && !self.reserved.iter().any(|reserved| reserved.overlaps(area))
            && !self.placed.iter().any(collides)
    }

    fn cost(&self, Placement { area, leader }: Placement, rivals: &[Point]) -> f64 {
        let covered = COST_OF_COVERED_SQUARE * self.count_within(area) as f64;
        let Some(line) = leader else { return covered };
        let others = self.placed.iter().filter_map(|other| other.leader);
        let crossed = others.filter(|other| cross(line, *other)).count();
        let is_touched = |rival: &&Point| {
            // A rival that overlaps the point itself is avoided by leading away from it.
            let margin = TOUCHING.min(0.95 * distance(line[0], **rival));
            distance_to_segment(**rival, line) < margin
                || area.distance_to(**rival) < 2.0 * TOUCHING
        };
        let touched = rivals.iter().filter(is_touched).count();
        covered + COST_OF_CROSSED_LEADER * crossed as f64 + COST_OF_TOUCHED_POINT * touched as f64
    }
}

/// The area whose nearest point is `gap` from `at`. The first direction is to the right.
fn area_beside((x, y): Point, gap: f64, direction: u32, width: f64, height: f64) -> Rect {
    let (up, right) = (TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
    let side = |part: f64| if part.abs() < 0.01 { 0.0 } else { part.signum() / 2.0 };
    let centre = (x + right * gap + side(right) * width, y - up * gap - side(up) * height);
    Rect::around(centre, width, height)
}

fn leads_only_to_its_own(leader: [Point; 2], rivals: &[Point]) -> bool {
    let is_crossed = |rival: &Point| {
        distance(leader[0], *rival) > OVERLAPPING && distance_to_segment(*rival, leader) < TOUCHING
    };
    rivals.len() > MAX_AVOIDED_RIVALS || !rivals.iter().any(is_crossed)
}

/// Judged both from the label's edge and from its middle.
fn is_nearest(area: Rect, own: Point, rivals: &[Point]) -> bool {
    rivals.iter().all(|rival| {
        area.distance_to(*rival) >= CLEARLY_FURTHER * area.distance_to(own)
            && distance(area.centre(), *rival) > distance(area.centre(), own)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place_all(points: &[Point], width: f64) -> Vec<(Point, Placement)> {
        let mut placer = LabelPlacer::new(Rect::around((0.0, 0.0), 600.0, 400.0));
        points.iter().for_each(|point| placer.add_marker(*point));
        points.iter().filter_map(|at| Some((*at, placer.place(*at, width, 14.0)?))).collect()
    }

    #[test]
    fn labels_of_one_point_never_collide() {
        let placed = place_all(&[(0.0, 0.0); 60], 60.0);
        assert!((8..60).contains(&placed.len()), "{}", placed.len());
        for (index, (_, label)) in placed.iter().enumerate() {
            assert!(!placed[..index].iter().any(|(_, other)| other.area.overlaps(label.area)));
        }
    }

    #[test]
    fn a_label_is_nearest_to_its_own_point_or_has_a_leader() {
        for (step, width) in [(3.0, 12.0), (8.0, 12.0), (8.0, 45.0), (14.0, 45.0), (28.0, 12.0)] {
            let level = |n: i32| (f64::from(n) * step, f64::from(n * n % 7) - f64::from(n) * 4.0);
            let points = Vec::from_iter((-7..7).map(level));
            let placed = place_all(&points, width);
            assert!(placed.len() >= 12, "{} at {step}", placed.len());
            for (own, Placement { area, leader }) in placed {
                let is_nearer =
                    |p: &Point| *p != own && area.distance_to(*p) <= area.distance_to(own);
                match leader {
                    Some(line) => assert_eq!(line, [own, area.nearest(own)]),
                    None => assert!(!points.iter().any(is_nearer), "{own:?} at {step}"),
                }
            }
        }
    }

    #[test]
    fn a_point_with_room_around_it_needs_no_leader() {
        let placed = place_all(&[(0.0, 0.0), (90.0, 0.0), (0.0, 50.0)], 45.0);
        assert_eq!(placed.iter().filter(|(_, label)| label.leader.is_none()).count(), 3);
    }
}
