//! LZ4 through liblz4, as a frame or as a bare block.

mod block;
mod direct;
mod frame;

use ltcb_codec::{Family, Key, Params, Result, Stage};

use crate::raw;

pub(crate) const FAMILY: Family = Family::new(
    "lz4",
    "Byte-aligned LZ77 with no entropy coder; LZ4HC from level 2",
    version,
    build,
)
.with_levels(1, 12, 1)
.with_keys(KEYS)
.with_magic(direct::MAGIC);

const KEYS: &[Key] = &[
    Key::switch("check", "Write and verify a checksum of the content", true),
    raw::key("One bare block, with no frame or checksum"),
];

fn version() -> String {
    let number = lz4::version();
    format!("liblz4 {}.{}.{}", number / 10_000, number / 100 % 100, number % 100)
}

fn build(params: &Params) -> Result<Stage> {
    let level = params.level()?.unsigned_abs();
    Ok(match params.switch(raw::NAME)? {
        true => Stage::codec(block::Block::new(level)),
        false => Stage::codec(frame::Frame::new(level, params.switch("check")?)),
    })
}
