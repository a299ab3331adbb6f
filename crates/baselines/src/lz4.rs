//! LZ4 through liblz4, as a frame or as a bare block.

mod block;
mod dictionary;
mod direct;
mod frame;

use ltcb_codec::{Family, Key, Params, Result, Stage, Trainer};

#[cfg(feature = "lz4-flex")]
pub(crate) use self::block::MAX_INPUT as MAX_BLOCK_INPUT;
pub(crate) use self::direct::MAGIC;
use crate::keys;

pub(crate) const FAMILY: Family = Family::new(
    "lz4",
    "Byte-aligned LZ77 with no entropy coder; LZ4HC from level 2",
    version,
    |params| build(params.level()?, params),
)
.with_levels(1, 12, 1)
.with_keys(KEYS)
.with_trainer(TRAINER)
.with_magic(MAGIC)
.with_extension("lz4");

/// An acceleration skips more of the input as it searches.
///
/// The level is the acceleration, as in lzbench. `lz4 --fast=N` is level N + 1.
pub(crate) const FAST: Family = Family::new(
    "lz4fast",
    "LZ4 with an acceleration: a higher level is faster and larger",
    version,
    |params| build(1 - params.level()?, params),
)
.with_levels(1, 99, 2)
.with_keys(KEYS)
.with_trainer(TRAINER)
.with_magic(MAGIC)
.with_extension("lz4");

pub(crate) const CHECK: Key =
    Key::switch("check", "Write and verify a checksum of the content", true);
pub(crate) const RAW: Key = keys::raw("One bare block, with no frame or checksum");
const KEYS: &[Key] = &[CHECK, RAW, Key::TRAINED, Key::DICTIONARY];
const TRAINER: Trainer = crate::zstd::train_for_window::<{ dictionary::WINDOW }>;

fn version() -> String {
    let number = lz4::version();
    format!("liblz4 {}.{}.{}", number / 10_000, number / 100 % 100, number % 100)
}

/// `level` is as in lz4frame.h, where one below 0 stands for an acceleration of `1 - level`.
fn build(level: i32, params: &Params) -> Result<Stage> {
    let dictionary = params.dictionary().map(|bytes| dictionary::reachable_part(&bytes));
    Ok(match params.switch("raw")? {
        true => Stage::codec(block::Block::new(level, dictionary)),
        false => Stage::codec(frame::Frame::new(level, params.switch("check")?, dictionary)),
    })
}
