//! The keys of a `dict` spec.

use super::codewords::Codewords;
use super::order::Order;

pub(super) struct Dict {
    /// How often a word must occur, or `None` to find that by trial.
    pub min: Option<u64>,
    pub order: Order,
    pub codewords: Codewords,
    pub prefixes: bool,
    /// Whether to join wrapped lines, or `None` to find that by trial.
    pub joins_lines: Option<bool>,
}
