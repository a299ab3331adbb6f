//! The form of a claim, and the arithmetic and wording that their tests share.

use std::collections::BTreeMap;

use ltcb_analysis::Line;

use super::evidence::{Evidence, Undecided};

pub struct Claim {
    pub statement: &'static str,
    /// Its number, or its heading in quotes.
    pub section: &'static str,
    /// What `test` requires, in words.
    pub rule: &'static str,
    pub test: fn(&mut Evidence) -> ClaimResult,
}

/// Whether the rule is met, and the figures that show it.
pub type ClaimResult = Result<(bool, String), Undecided>;

/// How much larger `new` is than `old`, as a fraction.
pub fn change(new: f64, old: f64) -> f64 {
    new / old - 1.0
}

/// [`change`], as in `+1.25%`.
pub fn percent(new: f64, old: f64) -> String {
    format!("{:+.2}%", 100.0 * change(new, old))
}

/// As in `a 1, b 2`.
pub fn listed<T>(
    names: &[&str],
    figures: impl IntoIterator<Item = T>,
    show: impl Fn(T) -> String,
) -> String {
    let pairs = names.iter().zip(figures).map(|(name, figure)| format!("{name} {}", show(figure)));
    Vec::from_iter(pairs).join(", ")
}

/// A range of values with fewer members than this is too noisy to fit.
const MIN_MEMBERS: u64 = 5;

/// The slope and the correlation of log count against log value. The slope is minus Zipf's s.
///
/// Values from `least` up are pooled by powers of two, or the many that occur once would decide
/// alone. `least` is one more than a power of two.
pub fn power_law(counts: &BTreeMap<u64, u64>, least: u64) -> Option<(f64, f64)> {
    let mut pools = BTreeMap::<u64, u64>::new();
    for (value, count) in counts.range(least..) {
        *pools.entry(value.next_power_of_two()).or_default() += count;
    }
    let point = |(top, members): (u64, u64)| {
        let (bottom, width) = ((top / 2 + 1) as f64, (top / 2) as f64);
        ((bottom * top as f64).sqrt().ln(), (members as f64 / width).ln())
    };
    let points = Vec::from_iter(pools.into_iter().filter(|pool| pool.1 >= MIN_MEMBERS).map(point));
    // Any two points lie on a line.
    let line = (points.len() >= 3).then(|| Line::fit(&points))?;
    Some((line.slope, line.correlation?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_its_exponent_and_another_law_fits_badly() {
        let counts = |law: &dyn Fn(f64) -> f64| {
            BTreeMap::from_iter((1..=256_u32).map(|n| (n.into(), (1e9 * law(n.into())) as u64)))
        };
        for exponent in [1.0, 2.0, 3.0] {
            let (slope, correlation) = power_law(&counts(&|n| n.powf(-exponent)), 2).unwrap();
            assert!((slope + exponent).abs() < 0.03 && correlation < -0.999);
        }
        assert!(power_law(&counts(&|n| 0.8_f64.powf(n)), 2).unwrap().1 > -0.95);
        assert!(power_law(&[(2, 100), (3, 10)].into(), 2).is_none());
    }
}
