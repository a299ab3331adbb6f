//! LZMA in the `.lzma` format that came before xz, or bare, through liblzma.

use ltcb_codec::{Family, Params, Result, Stage};

use crate::keys;
use crate::xz::{self, Format};

pub(crate) const FAMILY: Family =
    Family::new("lzma", "LZMA: as xz, in one stream with no checksum", xz::version, build)
        .with_levels(0, 9, 6)
        .with_keys(&[xz::EXTREME, xz::DICT, keys::raw("Bare LZMA, without its 13-byte header")])
        .self_describing()
        .with_extension("lzma");

fn build(params: &Params) -> Result<Stage> {
    xz::build_format(if params.switch("raw")? { Format::RawLzma1 } else { Format::Lzma }, params)
}
