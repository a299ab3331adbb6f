//! Files of known entropy, from a finite-state model (Arnold and Bell, section 3.4).

pub(crate) mod entropy;
mod format;
pub(crate) mod walk;

/// A source that emits one byte on each move between its states.
#[derive(Clone, Debug)]
pub struct SourceModel {
    /// Counted from 0 here, and from 1 in files.
    start: usize,
    /// The transitions out of each state. Every state that can be entered has at least one.
    states: Vec<Vec<Transition>>,
}

#[derive(Clone, Copy, Debug)]
struct Transition {
    to: usize,
    /// Above zero.
    probability: f64,
    /// The probability of this transition and the state's earlier ones together.
    cumulative: f64,
    symbol: u8,
}
