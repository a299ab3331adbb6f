//! A finite-state model in memory.

/// A source that emits one byte on each move between its states.
#[derive(Clone, Debug)]
pub struct SourceModel {
    /// Counted from 0 here, and from 1 in files.
    pub(super) start: usize,
    /// The transitions out of each state. Every state that can be entered has at least one.
    pub(super) states: Vec<Vec<Transition>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub to: usize,
    /// Above zero.
    pub probability: f64,
    /// The probability of this transition and the state's earlier ones together.
    pub cumulative: f64,
    pub symbol: u8,
}
