//! The form of a claim, and the arithmetic and wording that their tests share.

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
