//! The settings of the character model, which the block header holds.

use crate::alphabet::Alphabet;

/// What the model uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    pub alphabet: Alphabet,
    /// In binary data, the length of a record: the model knows the place within it.
    pub period: u8,
    pub instances: bool,
    pub mtf: bool,
    pub space: bool,
    pub order1: bool,
}
