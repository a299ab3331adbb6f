//! The range of an axis and its ticks, as a plotters coordinate.

use std::ops::Range;

use plotters::coord::combinators::{IntoLogRange, LogCoord};
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

use super::model::Axis;

/// One type for both kinds of axis, so that one type of chart serves all four combinations.
pub struct Scale {
    /// Never empty.
    range: Range<f64>,
    is_log: bool,
    /// Whether every value is a whole number, so that no tick should fall between two.
    is_whole: bool,
    names: Vec<String>,
}

impl Scale {
    /// A scale that spans all the `values` that the axis can show, plus `padding` times their
    /// range at each end.
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>, padding: f64) -> Self {
        let (mut min, mut max, mut is_whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values.chain(axis.has_zero.then_some(0.0)).filter(|v| axis.can_show(*v)) {
            (min, max) = (min.min(value), max.max(value));
            is_whole &= value.fract() == 0.0;
        }
        let range = if axis.is_log { log_range } else { linear_range };
        let range = match axis.names.len() {
            0 => range(min, max, padding),
            count => -0.7..count as f64 - 0.3,
        };
        Self { range, is_log: axis.is_log, is_whole, names: axis.names.clone() }
    }

    /// Round values with their labels: about `max_count` of them, or fewer.
    pub fn ticks(&self, max_count: usize) -> Vec<(f64, String)> {
        let values = self.tick_values(max_count);
        if !self.names.is_empty() {
            return values.into_iter().zip(self.names.clone()).collect();
        }
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let tick = |value: f64| {
            // A linear axis uses one prefix throughout.
            let magnitude = if self.is_log { value } else { largest };
            (value, label(value, magnitude, largest >= 1e4))
        };
        values.into_iter().map(tick).collect()
    }

    fn tick_values(&self, max_count: usize) -> Vec<f64> {
        match self.names.len() {
            0 if self.is_log => self.log_ticks(max_count),
            0 => self.linear_ticks(max_count),
            count => (0..count).map(|place| place as f64).collect(),
        }
    }

    /// The multiples of a step that is 1, 2 or 5 times a power of ten.
    fn linear_ticks(&self, max_count: usize) -> Vec<f64> {
        let Range { start, end } = self.range();
        let min_step = (end - start) / max_count as f64;
        let min_step = if self.is_whole { min_step.max(1.0) } else { min_step };
        let power = 10_f64.powf(min_step.log10().floor());
        let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= min_step);
        let step = digit.unwrap_or(10.0) * power;
        let multiples = (start / step).ceil() as i64..=(end / step).floor() as i64;
        multiples.map(|multiple| multiple as f64 * step).collect()
    }

    /// The densest that fits of 1, 2, 5, 10; 1, 3, 10; and powers of ten alone. A range too short
    /// for three such ticks gets linear ones.
    fn log_ticks(&self, max_count: usize) -> Vec<f64> {
        let decades = self.range().end.log10() - self.range().start.log10();
        for digits in [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]] {
            let ticks = self.multiples_of_powers(digits, 1);
            if ticks.len() < 3 && decades < 1.0 {
                return self.linear_ticks(max_count);
            }
            if ticks.len() <= max_count {
                return ticks;
            }
        }
        let stride = (decades / max_count as f64).ceil() as i32;
        self.multiples_of_powers(&[1.0], stride.max(1))
    }

    /// The values in range that are one of `digits` times every `stride`th power of ten.
    fn multiples_of_powers(&self, digits: &[f64], stride: i32) -> Vec<f64> {
        let (low, high) = (self.range().start.log10(), self.range().end.log10());
        let exponents = (low.floor() as i32..=high as i32).filter(|n| n % stride == 0);
        let values = exponents.flat_map(|n| digits.iter().map(move |d| d * 10_f64.powi(n)));
        values.filter(|value| (low..=high).contains(&value.log10())).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixel_range: (i32, i32)) -> i32 {
        match self.is_log {
            true => LogCoord::from(self.range().log_scale()).map(value, pixel_range),
            false => RangedCoordf64::from(self.range()).map(value, pixel_range),
        }
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let is_minor_grid = hint.weight().allow_light_points();
        if is_minor_grid { Vec::new() } else { self.tick_values(hint.max_num_points()) }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

/// Values that differ by less than this fraction count as one value.
const MIN_RELATIVE_RANGE: f64 = 1e-9;

/// With no values, `min > max`.
fn linear_range(min: f64, max: f64, padding: f64) -> Range<f64> {
    const NEAR_ZERO: f64 = 1e-100;
    if min > max {
        return 0.0..1.0;
    }
    let magnitude = max.abs().max(NEAR_ZERO);
    let margin = if max - min > MIN_RELATIVE_RANGE * magnitude {
        padding * (max - min)
    } else if magnitude > NEAR_ZERO {
        0.2 * magnitude
    } else {
        1.0
    };
    min - margin..max + margin
}

/// With no values, `min > max`.
fn log_range(min: f64, max: f64, padding: f64) -> Range<f64> {
    if min > max {
        return 1.0..10.0;
    }
    let decades = max.log10() - min.log10();
    let margin = if decades > MIN_RELATIVE_RANGE { padding * decades } else { 0.35 };
    let factor = 10_f64.powf(margin);
    min / factor..max * factor
}

/// Writes `value` in the notation that suits `magnitude`: plain, with a prefix, or with an
/// exponent.
fn label(value: f64, magnitude: f64, may_use_prefix: bool) -> String {
    const PREFIXES: [(f64, &str); 4] = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let magnitude = rounded(magnitude);
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-5..1e15).contains(&magnitude) {
        return format!("{:e}", rounded(value));
    }
    let prefix = PREFIXES.into_iter().find(|(unit, _)| may_use_prefix && magnitude >= *unit);
    let (unit, prefix) = prefix.unwrap_or((1.0, ""));
    format!("{}{prefix}", rounded(value / unit))
}

/// Keeps twelve digits, which turns 0.30000000000000004 into 0.3.
fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: fn(&str, &str) -> Axis, values: &[f64]) -> String {
        let ticks = Scale::new(&axis("", ""), values.iter().copied(), 0.05).ticks(7);
        Vec::from_iter(ticks.into_iter().map(|(_, label)| label)).join(" ")
    }

    #[test]
    fn ticks_are_round_and_short() {
        assert_eq!(labels(Axis::linear, &[0.0, 2.4e6]), "0 0.5M 1M 1.5M 2M 2.5M");
        assert_eq!(labels(Axis::linear, &[-0.1, 0.3]), "-0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::linear, &[1.0, 3.0]), "1 2 3");
        assert_eq!(labels(Axis::linear, &[0.0]), "-1 0 1");
        assert_eq!(labels(Axis::log, &[1.0, 1e5]), "1 10 100 1k 10k 100k");
        assert_eq!(labels(Axis::log, &[1e-9, 1e9]), "1e-9 1e-6 0.001 1 1k 1M 1G");
        // A log range with no power of ten in it has ticks too.
        assert_eq!(labels(Axis::log, &[2.1, 2.9]), "2.2 2.4 2.6 2.8");
        assert_eq!(labels(Axis::log, &[20.0, 70.0]), "20 30 40 50 60 70");
        assert_eq!(labels(Axis::log, &[0.0, 300.0, f64::NAN]), "200 300 400 500 600");
    }
}
