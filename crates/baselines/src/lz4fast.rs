//! LZ4 with an acceleration, which skips more of the input as it searches.

use ltcb_codec::Family;

use crate::lz4;

/// The level is the acceleration, as in lzbench. `lz4 --fast=N` is level N + 1.
pub(crate) const FAMILY: Family = Family::new(
    "lz4fast",
    "LZ4 with an acceleration: a higher level is faster and larger",
    lz4::version,
    |params| lz4::build(1 - params.level()?, params),
)
.with_levels(1, 99, 2)
.with_keys(lz4::KEYS)
.with_trainer(lz4::TRAINER)
.with_magic(lz4::MAGIC)
.with_extension("lz4");
