//! Shkarin's PPMd, through ppmd-rust: variant H with 7-Zip's range coder and levels, and variant I
//! with the levels that 7-Zip has for it in zip files.

mod format;

use ltcb_codec::{Family, Key, Params, Result, Stage};
use ppmd_rust::RestoreMethod;

use self::format::Variant;

pub(crate) const VARIANT_H: Family = Family::new(
    "ppmd",
    "Prediction by partial matching, variant H, as in 7-Zip",
    version,
    |params| format::build(Variant::H, params),
)
.with_levels(1, 9, 5)
.with_keys(KEYS_OF_H);

const KEYS_OF_H: &[Key] = &[
    Key::integer("order", "The longest context, in bytes", 2, 64, "6")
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

fn version() -> String {
    "ppmd-rust 1.6.0".into()
}

/// A level's order, and its memory in mebibytes.
fn preset(level: i32) -> (u8, u32) {
    let index = level.clamp(1, 9) as usize - 1;
    ([4, 4, 5, 5, 6, 8, 16, 24, 32][index], 1 << index)
}

/// The format does not hold `restore`.
pub(crate) const VARIANT_I: Family = Family::new(
    "ppmd8",
    "Prediction by partial matching, variant I, as in zip files",
    version,
    build,
)
.with_levels(1, 9, 5)
.with_keys(KEYS_OF_I);

const KEYS_OF_I: &[Key] = &[
    Key::integer("order", "The longest context, in bytes", 2, 16, "8")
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
    format::build(Variant::I(restore), params)
}
