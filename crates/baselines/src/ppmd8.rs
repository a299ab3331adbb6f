//! Shkarin's PPMd, variant I, with the levels that 7-Zip has for it in zip files, through ppmd-rust.
//!
//! The format is [`format`]'s, which does not hold `restore`.

use std::io::{self, Write};

use ltcb_codec::{Family, Key, Params, Result, Stage};
use ppmd_rust::{
    PPMD8_MAX_ORDER, PPMD8_MIN_ORDER, Ppmd8Decoder, Ppmd8Encoder, RestoreMethod, Result as Made,
};

use crate::ppmd::format::{self, Variant};

pub(crate) const FAMILY: Family = Family::new(
    "ppmd8",
    "Prediction by partial matching, variant I, as in zip files",
    crate::ppmd::version,
    build,
)
.with_levels(1, 9, 5)
.with_keys(KEYS);

const KEYS: &[Key] = &[
    Key::integer(
        "order",
        "The longest context, in bytes",
        PPMD8_MIN_ORDER as u64,
        PPMD8_MAX_ORDER as u64,
        "8",
    )
    .by_level(|level| (level + 3).to_string()),
    Key::size("mem", "Memory for the model", 4 << 10, 4095 << 20, "16M")
        .by_level(|level| format!("{}M", 1 << (level.clamp(1, 9) - 1))),
    Key::choice(
        "restore",
        "When the memory is full: cut the model back (-r1), or start again (-r0)",
        &["cut-off", "restart"],
        "restart",
    )
    .by_level(|level| if level < 7 { "restart" } else { "cut-off" }.into()),
];

fn build(params: &Params) -> Result<Stage> {
    let restore = match params.choice("restore")? {
        "restart" => RestoreMethod::Restart,
        _ => RestoreMethod::CutOff,
    };
    format::build(VariantI(restore), params)
}

#[derive(Clone, Copy)]
struct VariantI(RestoreMethod);

impl Variant for VariantI {
    type Encoder<W: Write> = Ppmd8Encoder<W>;
    type Decoder<'a> = Ppmd8Decoder<&'a [u8]>;

    fn encoder<W: Write>(self, to: W, order: u32, arena: u32) -> Made<Self::Encoder<W>> {
        Ppmd8Encoder::new(to, order, arena, self.0)
    }

    fn output<W: Write>(encoder: &Self::Encoder<W>) -> &W {
        encoder.get_ref()
    }

    fn finish<W: Write>(encoder: Self::Encoder<W>) -> io::Result<W> {
        encoder.finish(false)
    }

    fn decoder(self, input: &[u8], order: u32, arena: u32) -> Made<Self::Decoder<'_>> {
        Ppmd8Decoder::new(input, order, arena, self.0)
    }

    fn progress(decoder: &Self::Decoder<'_>) -> (usize, bool) {
        (decoder.get_ref().len(), decoder.is_finished_ok())
    }
}
