//! What a reader must be told about a codec's spec.

use ltcb_codec::SpecText;
use ltcb_results::CodecInfo;

use crate::tables::cells::Field;

/// A codec, its level that only stands for another, and that other level.
const LEVEL_ALIASES: [(&str, i32, i32); 1] = [("zstd", 0, 3)];

/// The codecs that learn from a dictionary by coding it.
const PRIMED: [&str; 2] = ["cm", "ppmc"];

/// Whether each of its calls begins by coding a dictionary.
pub fn is_primed(info: &CodecInfo) -> bool {
    let stage = SpecText::from_label(&info.spec).map(|text| text.codec);
    info.dictionary.is_some() && stage.is_some_and(|stage| PRIMED.contains(&&*stage.name))
}

/// `label`, with the number of threads if that is more than one.
pub fn with_threads(label: String, threads: Option<usize>) -> String {
    match threads {
        Some(threads @ 2..) => format!("{label} ({threads} threads)"),
        _ => label,
    }
}

/// The level that the codec really runs at, if its own is only another name for that.
pub fn real_level(info: &CodecInfo) -> Option<i32> {
    let stage = SpecText::from_label(&info.spec).filter(|_| info.program.is_none())?.codec;
    let is_this =
        |(name, alias, _): &&(&str, i32, i32)| stage.name == *name && stage.level == Some(*alias);
    LEVEL_ALIASES.iter().find(is_this).map(|(_, _, level)| *level)
}

/// The label, with its real level beside it if that is another.
pub fn shown_label(info: &CodecInfo) -> String {
    match real_level(info) {
        Some(level) => format!("{} (level {level})", info.codec),
        None => info.codec.clone(),
    }
}

/// Gives the [`shown_label`] of any label of `codecs`.
pub fn shown_labels(codecs: &[CodecInfo]) -> impl Fn(&str) -> String + use<> {
    let aliases = Vec::from_iter(codecs.iter().filter(|info| real_level(info).is_some()).cloned());
    move |label| aliases.iter().find(|info| info.codec == label).map_or(label.into(), shown_label)
}

/// The name of its last stage.
pub fn last_name(info: &CodecInfo) -> String {
    SpecText::from_label(&info.codec).map_or_else(|| info.codec.clone(), |text| text.codec.name)
}

/// The column `raw`, which is `true` or `false`, for items with a label among `codecs`.
pub fn raw_field<T: 'static>(codecs: &[CodecInfo], label: fn(&T) -> &String) -> Field<T> {
    let raw =
        Vec::from_iter(codecs.iter().filter(|info| is_raw(info)).map(|info| info.codec.clone()));
    Field::text("raw", "", move |item| Some(raw.contains(label(item)).to_string()))
}

/// Whether it writes bare blocks, with no frame or checksum.
pub fn is_raw(info: &CodecInfo) -> bool {
    let is_on = |(key, value): &(String, String)| key == "raw" && value == "on";
    let text = SpecText::from_label(&info.spec).filter(|_| info.program.is_none());
    text.is_some_and(|text| text.codec.pairs.iter().any(is_on))
}
