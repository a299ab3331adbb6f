//! Size against speed: the Pareto frontier, and the quickest way through a link.

/// The indices of the `(speed, bpc)` points that no other beats on one and equals or beats on the
/// other, fastest first.
pub fn frontier(points: &[(f64, f64)]) -> Vec<usize> {
    let is_beaten = |a: (f64, f64)| points.iter().any(|b| *b != a && b.0 >= a.0 && b.1 <= a.1);
    let mut kept = Vec::from_iter((0..points.len()).filter(|index| !is_beaten(points[*index])));
    kept.sort_by(|a, b| points[*b].0.total_cmp(&points[*a].0));
    kept
}

/// One way to get data across a link: compress it all, send it, and then decompress it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    /// The time at the two ends.
    pub coding_seconds: f64,
    pub bytes: u64,
}

impl Transfer {
    pub fn seconds(self, bits_per_second: f64) -> f64 {
        self.coding_seconds + 8.0 * self.bytes as f64 / bits_per_second
    }
}

/// The index of each transfer that is ever the quickest, with the link speed in bits per second
/// from which it is. The first is from 0, and each holds until the next.
pub fn winners(transfers: &[Transfer]) -> Vec<(usize, f64)> {
    let all = || transfers.iter().copied().enumerate();
    let smallest = all().min_by(|(_, a), (_, b)| {
        a.bytes.cmp(&b.bytes).then(a.coding_seconds.total_cmp(&b.coding_seconds))
    });
    let mut winners = Vec::new();
    let mut next = smallest.map(|(index, _)| (index, 0.0));
    while let Some((index, from)) = next {
        winners.push((index, from));
        let current = transfers[index];
        let quicker = all().filter(|(_, rival)| rival.coding_seconds < current.coding_seconds);
        let crossings = quicker.map(|(index, rival)| {
            let more_bits = 8.0 * rival.bytes.saturating_sub(current.bytes) as f64;
            let saved_seconds = current.coding_seconds - rival.coding_seconds;
            (index, more_bits / saved_seconds, rival.coding_seconds)
        });
        let first = crossings.min_by(|a, b| a.1.total_cmp(&b.1).then(a.2.total_cmp(&b.2)));
        next = first.map(|(index, from, _)| (index, from));
    }
    winners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frontier_keeps_twins_and_drops_the_beaten() {
        let points = [(1.0, 2.0), (5.0, 3.0), (4.0, 3.0), (1.0, 2.5), (9.0, 4.0), (5.0, 3.0)];
        assert_eq!(frontier(&points), [4, 1, 5, 0]);
    }

    #[test]
    fn each_winner_is_the_quickest_throughout_its_range() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..300 {
            let transfers = [(); 9].map(|()| Transfer {
                coding_seconds: f64::from(random.u8(..12)),
                bytes: random.u64(1..12),
            });
            let winners = winners(&transfers);
            for speed in (-30..30).map(|power| 1.3_f64.powi(power)) {
                let (named, _) = winners.iter().rfind(|(_, from)| *from <= speed).unwrap();
                let best = transfers.iter().map(|t| t.seconds(speed)).fold(f64::MAX, f64::min);
                assert!(transfers[*named].seconds(speed) - best < 1e-9, "{transfers:?} at {speed}");
            }
        }
    }
}
