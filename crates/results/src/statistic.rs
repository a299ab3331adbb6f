//! How many samples of a time become one figure, and how far that figure can be trusted.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Samples are cut into this many consecutive parts, which come from different moments and mostly
/// from different processes. How far the parts disagree shows how far another run would.
const PARTS: usize = 4;
/// The machine drifts between runs, which no run can see from within. This and the formulas below
/// were chosen on repeated runs of a shared machine, so that over nine pairs in ten agreed.
const MIN_UNCERTAINTY: f64 = 0.015;

/// The same for cycles, which drift less.
const MIN_STEADY_UNCERTAINTY: f64 = 0.01;

/// Which of a job's passes gives its figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Statistic {
    /// The tenth percentile in cycles, without any wait for a core. The very fewest cycles would
    /// come from a pass whose clock was misread.
    #[default]
    Steady,
    /// The fastest, as lzbench takes it.
    Best,
    /// The middle one, which includes the usual disturbance of the machine.
    Median,
}

impl Statistic {
    /// The place of its pass among `count`, from the fastest. Of two middle ones it is the faster.
    pub fn rank(self, count: usize) -> usize {
        match self {
            Self::Steady => count / 10,
            Self::Best => 0,
            Self::Median => count.saturating_sub(1) / 2,
        }
    }

    /// The figure of `samples`. NaN when there are none.
    pub(crate) fn of(self, samples: &[f64]) -> f64 {
        match self {
            Self::Median => median(samples),
            _ => sorted(samples).get(self.rank(samples.len())).copied().unwrap_or(f64::NAN),
        }
    }

    /// The uncertainty of that figure, as a fraction of it. `samples` are in the order taken, and
    /// one alone has none.
    pub(crate) fn uncertainty(self, samples: &[f64]) -> Option<f64> {
        let (figure, parts) = (self.of(samples), PARTS.min(samples.len()));
        if parts < 2 || figure <= 0.0 {
            return None;
        }
        let start = |part: usize| part * samples.len() / parts;
        let mut figures =
            Vec::from_iter((0..parts).map(|part| self.of(&samples[start(part)..start(part + 1)])));
        figures.sort_by(f64::total_cmp);
        let disagreement = match self {
            Self::Steady => {
                let between_parts = median(&figures[1..parts.min(3)]) - figures[0];
                // Undisturbed samples lie close together. If all were disturbed, even the lowest scatter.
                let among_lowest = sorted(samples)[(samples.len() / 3).max(1)] - figure;
                return Some(MIN_STEADY_UNCERTAINTY + between_parts.max(among_lowest) / figure);
            }
            Self::Best => median(&figures[1..parts.min(3)]) - figure,
            // What a median has above the best sample is other work, which another run may lack.
            Self::Median => {
                (figure - Self::Best.of(samples)).max((figures[parts - 1] - figure) / 2.0)
            }
        };
        Some(MIN_UNCERTAINTY + disagreement / figure)
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for Statistic {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_meant = |statistic: &Self| text.eq_ignore_ascii_case(&statistic.to_string());
        [Self::Steady, Self::Best, Self::Median]
            .into_iter()
            .find(is_meant)
            .ok_or("write steady, best or median")
    }
}

/// The middle value, or the mean of the middle two. NaN when there are no values.
pub fn median(values: &[f64]) -> f64 {
    let sorted = sorted(values);
    match sorted.len() {
        0 => f64::NAN,
        count => (sorted[(count - 1) / 2] + sorted[count / 2]) / 2.0,
    }
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

/// The median absolute deviation as a fraction of the median. One value has no spread.
pub fn spread(values: &[f64]) -> Option<f64> {
    let middle = median(values);
    let deviations: Vec<f64> = values.iter().map(|value| (value - middle).abs()).collect();
    (values.len() > 1 && middle > 0.0).then(|| median(&deviations) / middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_figure() {
        assert_eq!(median(&[4.0, 1.0, 3.0, 2.0]), 2.5);
        assert_eq!(median(&[9.0, 10.0, 11.0, 10.0, 500.0]), 10.0);
        assert_eq!(spread(&[9.0, 10.0, 11.0, 10.0, 500.0]), Some(0.1));
        assert_eq!(spread(&[1.0]), None);
    }
}
