//! Which codec best meets a user's needs.

use ltcb_analysis::Summary;
use ltcb_results::{Direction, Doubt};

/// A step down is at least this many times as fast, or it would not be worth its size.
const MIN_STEP_DOWN: f64 = 1.3;
/// A step up has an output of at most this share of the pick's.
const MAX_STEP_UP: f64 = 0.99;

/// What the user asks of a codec. With no link, the smallest output within the limits is the best.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Needs {
    /// The best is then the quickest to compress, send over this link, and decompress.
    pub link_bits_per_second: Option<f64>,
    /// The least speed of compressing, in original bytes per second.
    pub min_compress_speed: Option<f64>,
    /// The least speed of decompressing, likewise.
    pub min_decompress_speed: Option<f64>,
    /// The most memory that the codec itself may use in either direction.
    pub max_memory_bytes: Option<u64>,
}

/// What one codec did on a sample.
pub struct Figures {
    pub codec: String,
    pub ratio: f64,
    /// Original bytes per second, compressing and decompressing.
    pub speeds: [f64; 2],
    /// The uncertainty of each speed, as a fraction.
    pub uncertainties: [Option<f64>; 2],
    /// Whether a pass waited for a processor, which makes its speed too low.
    pub was_busy: bool,
    /// The most memory that it used itself, in either direction.
    pub memory_bytes: Option<u64>,
    /// The size of its dictionary, which is not part of the ratio.
    pub dictionary_bytes: Option<u64>,
}

impl Figures {
    /// None unless every row was ok and timed.
    pub fn of(summary: &Summary) -> Option<Self> {
        let totals = summary.totals.as_ref()?;
        let speeds = [totals.figures[0].time?, totals.figures[1].time?];
        Some(Self {
            codec: summary.codec.clone(),
            ratio: totals.ratio(),
            speeds: speeds.map(|speed| speed.bytes_per_second),
            uncertainties: speeds.map(|speed| speed.uncertainty),
            was_busy: speeds
                .iter()
                .any(|speed| matches!(speed.doubt, Some(Doubt::Busy | Doubt::BusyOnePass))),
            memory_bytes: totals.figures.iter().filter_map(|figures| figures.working_bytes).max(),
            dictionary_bytes: totals.dictionary_bytes,
        })
    }

    /// The time to compress and decompress one original byte.
    pub fn seconds_per_byte(&self) -> f64 {
        self.speeds.iter().map(|speed| speed.recip()).sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Speed(Direction),
    Memory,
}

impl Needs {
    /// What is to be made least: compressed bytes, or with a link seconds, for each original byte.
    pub(super) fn cost(&self, figures: &Figures) -> f64 {
        match self.link_bits_per_second {
            Some(link) => figures.seconds_per_byte() + 8.0 / figures.ratio / link,
            None => figures.ratio.recip(),
        }
    }

    /// Whether the speed of compressing can decide which codec is the best.
    pub(super) fn weigh_compress_speed(&self) -> bool {
        self.link_bits_per_second.is_some() || self.min_compress_speed.is_some()
    }

    /// For each limit, how many times too slow or too large the codec is. Up to 1, it is within it.
    pub(super) fn shortfalls(&self, figures: &Figures) -> Vec<(Limit, f64)> {
        let least_speeds = [self.min_compress_speed, self.min_decompress_speed];
        let speeds = Direction::BOTH.into_iter().zip(least_speeds).zip(figures.speeds);
        let speeds = speeds.filter_map(|((direction, least), speed)| {
            Some((Limit::Speed(direction), least? / speed))
        });
        let memory = self.max_memory_bytes.map(|most| {
            let used = figures.memory_bytes.map_or(f64::INFINITY, |bytes| bytes as f64);
            (Limit::Memory, used / most as f64)
        });
        speeds.chain(memory).collect()
    }

    /// The largest of the [`shortfalls`](Self::shortfalls), or 0 if there is no limit.
    pub(super) fn shortfall(&self, figures: &Figures) -> f64 {
        self.shortfalls(figures).into_iter().map(|(_, times)| times).fold(0.0, f64::max)
    }

    pub(super) fn are_met_by(&self, figures: &Figures) -> bool {
        self.shortfall(figures) <= 1.0
    }

    /// Puts those within the limits first, the best first. The others follow, the nearest first.
    pub(super) fn rank(&self, all: &mut [Figures]) {
        all.sort_by(|a, b| {
            let miss = |figures| self.shortfall(figures).max(1.0);
            (miss(a).total_cmp(&miss(b)))
                .then(self.cost(a).total_cmp(&self.cost(b)))
                .then(a.seconds_per_byte().total_cmp(&b.seconds_per_byte()))
        });
    }

    /// Of the codecs with a clearly smaller output than `pick`, the nearest to the limits, and of
    /// those within them the fastest.
    pub(super) fn step_up<'a>(&self, pick: &Figures, all: &'a [Figures]) -> Option<&'a Figures> {
        let smaller = all.iter().filter(|other| pick.ratio / other.ratio <= MAX_STEP_UP);
        let miss = |figures| self.shortfall(figures).max(1.0);
        smaller.min_by(|a, b| {
            miss(a).total_cmp(&miss(b)).then(a.seconds_per_byte().total_cmp(&b.seconds_per_byte()))
        })
    }

    /// Of the codecs within the limits that are clearly faster than `pick`, the smallest.
    pub(super) fn step_down<'a>(&self, pick: &Figures, all: &'a [Figures]) -> Option<&'a Figures> {
        let is_faster =
            |other: &Figures| other.seconds_per_byte() * MIN_STEP_DOWN <= pick.seconds_per_byte();
        let faster = all.iter().filter(|other| is_faster(other) && self.are_met_by(other));
        faster.max_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Names, ratios, and MB/s each way.
    const FIELD: [(&str, f64, f64, f64); 5] = [
        ("copy", 1.0, 9000.0, 9000.0),
        ("quick", 2.0, 500.0, 3000.0),
        ("usual", 3.0, 150.0, 900.0),
        ("slow", 3.5, 20.0, 900.0),
        ("strong", 5.0, 1.0, 1.0),
    ];

    fn ranked(needs: Needs) -> Vec<Figures> {
        let mut all = FIELD.map(|(codec, ratio, compress, decompress)| Figures {
            was_busy: false,
            codec: codec.into(),
            ratio,
            speeds: [compress * 1e6, decompress * 1e6],
            uncertainties: [None; 2],
            memory_bytes: Some(ratio as u64 * 1000),
            dictionary_bytes: None,
        });
        needs.rank(&mut all);
        all.into()
    }

    fn best(needs: Needs) -> String {
        ranked(needs).remove(0).codec
    }

    #[test]
    fn the_best_is_the_smallest_within_every_limit() {
        let none = Needs::default();
        assert_eq!(best(none), "strong");
        assert_eq!(best(Needs { min_compress_speed: Some(150e6), ..none }), "usual");
        assert_eq!(best(Needs { min_decompress_speed: Some(150e6), ..none }), "slow");
        assert_eq!(best(Needs { max_memory_bytes: Some(2999), ..none }), "quick");
    }

    #[test]
    fn a_faster_link_favours_a_faster_codec() {
        let over = |link| best(Needs { link_bits_per_second: Some(link), ..Needs::default() });
        assert_eq!(
            [1e4, 2e6, 1e8, 1e9, 1e11].map(over),
            ["strong", "slow", "usual", "quick", "copy"]
        );
    }

    #[test]
    fn where_nothing_is_within_the_limits_the_nearest_is_first() {
        let needs = Needs { min_compress_speed: Some(1e12), ..Needs::default() };
        let all = ranked(needs);
        assert!(all[0].codec == "copy" && !needs.are_met_by(&all[0]));
    }

    #[test]
    fn the_steps_are_the_picks_neighbours() {
        let needs = Needs { min_compress_speed: Some(100e6), ..Needs::default() };
        let all = ranked(needs);
        assert_eq!(needs.step_up(&all[0], &all).unwrap().codec, "slow");
        assert_eq!(needs.step_down(&all[0], &all).unwrap().codec, "quick");
    }
}
