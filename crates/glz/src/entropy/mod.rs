//! The entropy coders, and the adaptive probabilities that the models are built from.

pub mod coder;
pub mod rans;
pub mod table;

use std::sync::LazyLock;

const TABLE_BITS: u32 = 12;

static SMALL: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..1 << TABLE_BITS).map(|n| libm::log2f(n.max(1) as f32)).collect());

/// The base 2 logarithm to within a thousandth, and 0 for 0. Unlike the system's, it is the same on
/// every platform.
pub fn log2(n: u32) -> f32 {
    let excess = (u32::BITS - n.leading_zeros()).saturating_sub(TABLE_BITS);
    SMALL[(n >> excess) as usize] + excess as f32
}
