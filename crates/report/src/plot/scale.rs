//! The range of an axis, and its ticks.

use super::model::Axis;

pub struct Scale {
    is_log: bool,
    /// The ends, as powers of ten on a log scale. Always `low < high`.
    low: f64,
    high: f64,
    /// Whether every value is a whole number, so that no tick should fall between two.
    is_whole: bool,
}

impl Scale {
    /// A scale that holds all the `values` that the axis can show, with some room around them.
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        Self::with_margin(axis, values, 0.05)
    }

    /// The same, with this share of the range as the room at each end.
    pub fn with_margin(axis: &Axis, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        let is_log = axis.is_log;
        let (mut low, mut high, mut is_whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values.chain(axis.included.iter().copied()).filter(|v| axis.can_show(*v)) {
            (low, high) = (low.min(value), high.max(value));
            is_whole &= value.fract() == 0.0;
        }
        if low > high {
            return Self { is_log, low: 0.0, high: 1.0, is_whole };
        }
        if is_log {
            (low, high) = (low.log10(), high.log10());
        }
        let size = if is_log { 1.0 } else { high.abs().max(1e-100) };
        let room = match high - low {
            span if span > 1e-9 * size => margin * span,
            _ if is_log => 0.35,
            _ if size <= 1e-100 => 1.0,
            _ => 0.2 * size,
        };
        Self { is_log, low: low - room, high: high + room, is_whole }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        ((if self.is_log { value.log10() } else { value }) - self.low) / (self.high - self.low)
    }

    /// At most about `most` round values, with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let values = if self.is_log { self.log_ticks(most) } else { self.even_ticks(most) };
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let label = |value: f64| label(value, if self.is_log { value } else { largest }, largest);
        values.into_iter().map(|value| (value, label(value))).collect()
    }

    fn even_ticks(&self, most: usize) -> Vec<f64> {
        let [low, high] =
            [self.low, self.high].map(|end| if self.is_log { 10_f64.powf(end) } else { end });
        let least_step = ((high - low) / most as f64).max(if self.is_whole { 1.0 } else { 0.0 });
        let power = 10_f64.powf(least_step.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least_step);
        let step = step.unwrap_or(10.0) * power;
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        multiples.map(|multiple| multiple as f64 * step).collect()
    }

    fn log_ticks(&self, most: usize) -> Vec<f64> {
        let ticks = |digits: &[f64], stride: i32| -> Vec<f64> {
            let powers = (self.low.floor() as i32..=self.high as i32).filter(|p| p % stride == 0);
            let values = powers.flat_map(|p| digits.iter().map(move |d| d * 10_f64.powi(p)));
            values.filter(|value| (0.0..=1.0).contains(&self.share(*value))).collect()
        };
        let stride = ((self.high - self.low) / most as f64).ceil() as i32;
        let choices = [ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0, 3.0], 1)];
        match choices.into_iter().find(|ticks| ticks.len() <= most) {
            Some(ticks) if ticks.len() < 3 && self.high - self.low < 1.0 => self.even_ticks(most),
            Some(ticks) => ticks,
            None => ticks(&[1.0], stride.max(1)),
        }
    }
}

/// `like` picks the prefix, so that an even scale has one throughout. Short axes need none.
fn label(value: f64, like: f64, largest: f64) -> String {
    // Twelve digits drop the noise of binary fractions.
    let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
    let prefixes = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let like: f64 = tidy(like);
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-5..1e15).contains(&like) {
        return format!("{:e}", tidy(value));
    }
    let prefix = prefixes.into_iter().find(|(size, _)| like >= *size && largest >= 1e4);
    let (size, prefix) = prefix.unwrap_or((1.0, ""));
    format!("{}{prefix}", tidy(value / size))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: fn(&str, &str) -> Axis, values: &[f64]) -> String {
        let ticks = Scale::new(&axis("", ""), values.iter().copied()).ticks(7);
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_short() {
        assert_eq!(labels(Axis::linear, &[0.0, 2.4e6]), "0 0.5M 1M 1.5M 2M 2.5M");
        assert_eq!(labels(Axis::linear, &[-0.1, 0.3]), "-0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::linear, &[1.0, 3.0]), "1 2 3");
        assert_eq!(labels(Axis::linear, &[0.0]), "-1 0 1");
        assert_eq!(labels(Axis::log, &[1.0, 1e5]), "1 10 100 1k 10k 100k");
        assert_eq!(labels(Axis::log, &[1e-9, 1e9]), "1e-9 1e-6 0.001 1 1k 1M 1G");
    }

    #[test]
    fn a_log_range_with_no_power_of_ten_has_ticks() {
        assert_eq!(labels(Axis::log, &[2.1, 2.9]), "2.2 2.4 2.6 2.8");
        assert_eq!(labels(Axis::log, &[20.0, 70.0]), "20 30 40 50 60 70");
        assert_eq!(labels(Axis::log, &[0.0, 300.0, f64::NAN]), "200 300 400 500 600");
    }
}
