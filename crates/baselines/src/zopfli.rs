//! Deflate by the Rust port of Zopfli. It has no decoder, so libdeflate's is used.

use std::num::NonZero;

use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage};
use zopfli::{Format, Options};

use crate::deflate;
use crate::libdeflate::Libdeflate;

pub(crate) const FAMILY: Family = Family::new(
    "zopfli",
    "Deflate with a slow, repeated search for the shortest parse",
    || format!("zopfli 0.8.4, decoded by {}", (crate::libdeflate::FAMILY.version)()),
    build,
)
.with_keys(&[
    Key::integer("iterations", "How often to search, as zopfli --i", 1, 10_000, "15"),
    deflate::RAW,
])
.with_magic(deflate::GZIP_MAGIC)
.with_extension("gz");

fn build(params: &Params) -> Result<Stage> {
    let iteration_count =
        NonZero::new(params.integer("iterations")?).unwrap_or(NonZero::<u64>::MIN);
    let raw = params.switch("raw")?;
    Ok(Stage::codec(Zopfli {
        options: Options { iteration_count, ..Options::default() },
        format: if raw { Format::Deflate } else { Format::Gzip },
        decoder: Libdeflate::new(1, raw),
    }))
}

struct Zopfli {
    options: Options,
    format: Format,
    decoder: Libdeflate,
}

impl Codec for Zopfli {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        zopfli::compress(self.options, self.format, input, output).map_err(Error::failed)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.decoder.decompress(input, output, limit)
    }
}
