//! Shkarin's PPMd, variant H, with 7-Zip's range coder and levels, through ppmd-rust.

pub(crate) mod format;

use std::io::{self, Write};

use ltcb_codec::{Family, Key};
use ppmd_rust::{PPMD7_MAX_ORDER, PPMD7_MIN_ORDER, Ppmd7Decoder, Ppmd7Encoder, Result as Made};

use self::format::Variant;

pub(crate) const FAMILY: Family = Family::new(
    "ppmd",
    "Prediction by partial matching, variant H, as in 7-Zip",
    version,
    |params| format::build(VariantH, params),
)
.with_levels(1, 9, 5)
.with_keys(KEYS);

const KEYS: &[Key] = &[
    Key::integer(
        "order",
        "The longest context, in bytes",
        PPMD7_MIN_ORDER as u64,
        PPMD7_MAX_ORDER as u64,
        "6",
    )
    .by_level(|level| preset(level).0.to_string()),
    Key::size(
        "mem",
        "Memory for the model, which starts again when full",
        2 << 10,
        4095 << 20,
        "16M",
    )
    .by_level(|level| format!("{}M", preset(level).1)),
];

pub(crate) fn version() -> String {
    "ppmd-rust 1.6.0".into()
}

/// A level's order, and its memory in mebibytes.
fn preset(level: i32) -> (u8, u32) {
    let index = level.clamp(1, 9) as usize - 1;
    ([4, 4, 5, 5, 6, 8, 16, 24, 32][index], 1 << index)
}

#[derive(Clone, Copy)]
struct VariantH;

impl Variant for VariantH {
    type Encoder<W: Write> = Ppmd7Encoder<W>;
    type Decoder<'a> = Ppmd7Decoder<&'a [u8]>;

    fn encoder<W: Write>(self, to: W, order: u32, arena: u32) -> Made<Self::Encoder<W>> {
        Ppmd7Encoder::new(to, order, arena)
    }

    fn output<W: Write>(encoder: &Self::Encoder<W>) -> &W {
        encoder.get_ref()
    }

    fn finish<W: Write>(encoder: Self::Encoder<W>) -> io::Result<W> {
        encoder.finish(false)
    }

    fn decoder(self, input: &[u8], order: u32, arena: u32) -> Made<Self::Decoder<'_>> {
        Ppmd7Decoder::new(input, order, arena)
    }

    fn progress(decoder: &Self::Decoder<'_>) -> (usize, bool) {
        (decoder.get_ref().len(), decoder.is_finished_ok())
    }
}
