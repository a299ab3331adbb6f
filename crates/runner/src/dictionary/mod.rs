//! The bytes that a compressor and its decompressor both know beforehand.

mod content;
mod folds;
mod training;

pub use content::Dictionary;
pub use folds::{Folds, FoldsCache};
pub use training::{Training, train};
