//! Which codec best meets a user's needs.

use ltcb_analysis::Summary;
use ltcb_results::{Direction, Doubt, Latency};

/// The codec that does not compress.
pub const STORE: &str = "store";
/// Compressing is not worth its trouble unless it saves this share of the bytes.
pub const MIN_GAIN: f64 = 0.02;
/// A limit must be met by these fractions beyond the figure's own uncertainty. The clock differs
/// from day to day, a tail differs more, and memory is counted in batches of pages.
const SPEED_MARGIN: f64 = 0.03;
const LATENCY_MARGIN: f64 = 0.15;
const MEMORY_MARGIN: f64 = 0.03;
const ONE_PASS_UNCERTAINTY: f64 = 0.07;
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
    /// The longest that 99 calls in 100 may take, in either direction.
    pub max_latency_seconds: Option<f64>,
    /// The most memory that the codec itself may use in either direction.
    pub max_memory_bytes: Option<u64>,
}

/// What one codec did on a sample.
#[derive(Clone, Default)]
pub struct Figures {
    pub codec: String,
    pub ratio: f64,
    /// How far the ratio of all the data may be from `ratio`, as a fraction.
    pub ratio_uncertainty: f64,
    /// Original bytes per second, compressing and decompressing.
    pub speeds: [f64; 2],
    /// The uncertainty of each speed, as a fraction. One pass has none.
    pub uncertainties: [Option<f64>; 2],
    /// The 99th percentile of single calls in the slower direction.
    pub latency_seconds: Option<f64>,
    /// Whether a pass waited for a processor, which makes its speed too low.
    pub was_busy: bool,
    /// The most memory that it uses itself, in either direction.
    pub memory_bytes: Option<u64>,
    /// The most that this may come to on the longest message.
    pub most_memory_bytes: Option<u64>,
    /// The size of its dictionary, which is not part of the ratio.
    pub dictionary_bytes: Option<u64>,
}

impl Figures {
    /// None unless every row was ok and timed. Unless the figures `are_final`, one call that was
    /// disturbed cannot decide the latency of a few.
    pub fn of(summary: &Summary, are_final: bool) -> Option<Self> {
        let totals = summary.totals.as_ref()?;
        let speeds = [totals.figures[0].time?, totals.figures[1].time?];
        let most = if are_final || totals.messages >= 1000 { f64::INFINITY } else { 3.0 };
        let tail = |latency: Latency| latency.p99_seconds.min(most * latency.p50_seconds);
        Some(Self {
            codec: summary.codec.clone(),
            ratio: totals.ratio(),
            ratio_uncertainty: 0.0,
            speeds: speeds.map(|speed| speed.bytes_per_second),
            uncertainties: speeds.map(|speed| speed.uncertainty),
            latency_seconds: speeds
                .iter()
                .filter_map(|speed| speed.latency)
                .map(tail)
                .reduce(f64::max),
            was_busy: speeds
                .iter()
                .any(|speed| matches!(speed.doubt, Some(Doubt::Busy | Doubt::BusyOnePass))),
            memory_bytes: totals.figures.iter().filter_map(|figures| figures.working_bytes).max(),
            most_memory_bytes: None,
            dictionary_bytes: totals.dictionary_bytes,
        })
    }

    /// The time to compress and decompress one original byte.
    pub fn seconds_per_byte(&self) -> f64 {
        self.speeds.iter().map(|speed| speed.recip()).sum()
    }

    /// How many times slower than measured a direction may be in another run.
    fn margin(&self, direction: Direction) -> f64 {
        // The two errors are independent.
        1.0 + SPEED_MARGIN.hypot(self.uncertainties[direction].unwrap_or(ONE_PASS_UNCERTAINTY))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Speed(Direction),
    Latency,
    Memory,
}

impl Needs {
    /// What is to be made least: compressed bytes, or with a link seconds, for each original byte.
    pub(super) fn cost(&self, figures: &Figures) -> f64 {
        let size =
            Some(figures.ratio.recip()).filter(|size| *size <= 1.0 - MIN_GAIN).unwrap_or(1.0);
        match self.link_bits_per_second {
            Some(link) => figures.seconds_per_byte() + 8.0 * size / link,
            None => size,
        }
    }

    /// Whether a faster level of a codec can be the better one.
    pub(super) fn weigh_compress_speed(&self) -> bool {
        self.link_bits_per_second.or(self.min_compress_speed).or(self.max_latency_seconds).is_some()
    }

    /// Whether any time can decide which codec is the best.
    pub(super) fn weigh_time(&self) -> bool {
        self.weigh_compress_speed() || self.min_decompress_speed.is_some()
    }

    /// For each limit, how many times too slow or too large the codec may be, with the margin for
    /// its uncertainty. Up to 1, it is within it.
    pub(super) fn shortfalls(&self, figures: &Figures) -> Vec<(Limit, f64)> {
        let least_speeds = [self.min_compress_speed, self.min_decompress_speed];
        let speeds = Direction::BOTH.into_iter().filter_map(|way| {
            Some((
                Limit::Speed(way),
                least_speeds[way]? * figures.margin(way) / figures.speeds[way],
            ))
        });
        let latency = self.max_latency_seconds.map(|most| {
            let margin = LATENCY_MARGIN + figures.margin(Direction::Compress);
            (Limit::Latency, figures.latency_seconds.unwrap_or(f64::INFINITY) * margin / most)
        });
        let memory = self.max_memory_bytes.map(|most| {
            let used = figures.memory_bytes.map_or(f64::INFINITY, |bytes| bytes as f64);
            (Limit::Memory, used * (1.0 + MEMORY_MARGIN) / most as f64)
        });
        speeds.chain(latency).chain(memory).collect()
    }

    /// The largest of the [`shortfalls`](Self::shortfalls), or 0 if there is no limit.
    pub(super) fn shortfall(&self, figures: &Figures) -> f64 {
        self.shortfalls(figures).into_iter().map(|(_, times)| times).fold(0.0, f64::max)
    }

    /// Whether it is within every limit even if it is `slack` times worse, on the longest message.
    pub(super) fn are_safely_met_by(&self, figures: &Figures, slack: f64) -> bool {
        let memory = self.max_memory_bytes.zip(figures.most_memory_bytes);
        self.shortfall(figures) * slack <= 1.0 && memory.is_none_or(|(limit, most)| most <= limit)
    }

    /// Whether a small error in its times could change its rank.
    pub(super) fn need_exact_times_of(&self, figures: &Figures) -> bool {
        let is_near = |(limit, times): &(Limit, f64)| *limit != Limit::Memory && *times > 0.7;
        self.link_bits_per_second.is_some() || self.shortfalls(figures).iter().any(is_near)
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
                .then((b.codec == STORE).cmp(&(a.codec == STORE)))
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
        let faster = all.iter().filter(|other| {
            is_faster(other)
                && other.ratio <= pick.ratio
                && self.are_met_by(other)
                && other.codec != STORE
        });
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
            codec: codec.into(),
            ratio,
            speeds: [compress * 1e6, decompress * 1e6],
            uncertainties: [Some(0.02); 2],
            latency_seconds: Some(1e-3 / compress),
            memory_bytes: Some(ratio as u64 * 1000),
            ..Figures::default()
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
        assert_eq!(best(Needs { min_compress_speed: Some(140e6), ..none }), "usual");
        assert_eq!(best(Needs { max_latency_seconds: Some(10e-6), ..none }), "usual");
        assert_eq!(best(Needs { min_decompress_speed: Some(150e6), ..none }), "slow");
        assert_eq!(best(Needs { max_memory_bytes: Some(2999), ..none }), "quick");
    }

    #[test]
    fn a_limit_is_not_met_by_less_than_the_uncertainty() {
        assert_eq!(best(Needs { min_compress_speed: Some(146e6), ..Needs::default() }), "quick");
    }

    #[test]
    fn a_gain_of_under_two_percent_is_not_worth_having() {
        let best = |ratio| {
            let figures =
                |codec: &str, ratio| Figures { codec: codec.into(), ratio, ..Figures::default() };
            let mut all = [figures("strong", ratio), figures(STORE, 1.0)];
            Needs::default().rank(&mut all);
            all[0].codec.clone()
        };
        assert_eq!([1.02, 1.021].map(best), [STORE, "strong"]);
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
