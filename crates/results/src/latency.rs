//! The times of single calls, as a caller that sends one message at a time meets them.

use crate::{Direction, Row};

/// With this many, one of them is the 99th percentile itself.
const QUANTILES: usize = 250;

/// Percentiles over all the messages of some rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Latency {
    /// The median.
    pub p50_seconds: f64,
    /// The 99th percentile.
    pub p99_seconds: f64,
}

impl Latency {
    /// None unless there are rows, and each has its single calls.
    pub fn of(rows: &[&Row], direction: Direction) -> Option<Self> {
        let mut weighted = Vec::new();
        for row in rows {
            let times = Some(&row.timing(direction)?.call_nanoseconds).filter(|t| !t.is_empty())?;
            let messages = row.messages as f64 / times.len() as f64;
            weighted.extend(times.iter().map(|time| (*time, messages)));
        }
        weighted.sort_unstable_by_key(|(time, _)| *time);
        let total: f64 = weighted.iter().map(|(_, messages)| messages).sum();
        let percentile = |share: f64| {
            // The allowance keeps rounding from passing over an exact rank.
            let mut left = (share - 1e-9) * total;
            let reached = weighted.iter().find(|(_, messages)| {
                left -= messages;
                left <= 0.0
            });
            Some(reached?.0 as f64 / 1e9)
        };
        Some(Self { p50_seconds: percentile(0.5)?, p99_seconds: percentile(0.99)? })
    }
}

/// `times` in order or, if they are many, the middle one of each equal share of them.
pub fn quantiles(mut times: Vec<u64>) -> Vec<u64> {
    times.sort_unstable();
    let count = times.len().min(QUANTILES);
    (0..count).map(|share| times[(2 * share + 1) * times.len() / (2 * count)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Statistic, Timing};

    fn row(times: impl Iterator<Item = u64>) -> Row {
        let (times, mut row) = (Vec::from_iter(times), Row::default());
        let mut timing = Timing::new(Statistic::Best, vec![1.0], Vec::new());
        (row.messages, timing.call_nanoseconds) = (times.len() as u64, quantiles(times));
        row.figures[0].time = Some(timing);
        row
    }

    #[test]
    fn each_message_counts_the_same_whichever_file_it_is_in() {
        let (many, one) = (row((1..=99_999).rev()), row([100_000].into_iter()));
        let found = Latency::of(&[&one, &many], Direction::Compress).unwrap();
        assert!((found.p50_seconds / 50e-6 - 1.0).abs() < 0.005, "{found:?}");
        assert!((found.p99_seconds / 99e-6 - 1.0).abs() < 0.001, "{found:?}");
        assert_eq!(Latency::of(&[&one], Direction::Decompress), None);
    }
}
