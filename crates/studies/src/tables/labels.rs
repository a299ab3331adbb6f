//! What tables call the data and the codecs, and what a stored spec tells a reader.

use ltcb_codec::{StageText, format_size};
use ltcb_corpus::Manifest;
use ltcb_results::{CodecInfo, FileInfo, Results};

use crate::tables::cells::counted;

/// The corpus, or its file if it has only one.
pub fn data_name(results: &Results, corpus: &str) -> String {
    match files_of(results, corpus)[..] {
        [only] if only.file == corpus || results.files.len() == 1 => {
            only.file.clone() + &at_size(only.block_size)
        }
        [only] => format!("{} in {corpus}", only.file),
        _ => corpus.to_owned(),
    }
}

/// Like [`data_name`], with the number of files if there are several.
pub fn data_name_with_count(results: &Results, corpus: &str) -> String {
    match files_of(results, corpus).len() {
        1 => data_name(results, corpus),
        count => format!("{corpus}, {}", counted(count, "file")),
    }
}

pub fn files_of<'a>(results: &'a Results, corpus: &str) -> Vec<&'a FileInfo> {
    results.files.iter().filter(|file| file.corpus == corpus).collect()
}

/// Such as ` at 4K`, to follow a name. `block_size` is a file's, which only a run of several sizes sets.
pub fn at_size(block_size: Option<u64>) -> String {
    block_size.map(|size| format!(" at {}", format_size(size))).unwrap_or_default()
}

/// Such as `4K`, if the run has several block sizes.
pub fn block_size(results: &Results, corpus: &str) -> Option<String> {
    results.files.iter().find(|file| file.corpus == corpus)?.block_size.map(format_size)
}

/// Whether codecs are ranked on it by their mean bpc, as the papers do on a standard corpus. Among a
/// user's files, one of a few bytes would decide the mean, and what counts is the space that all take.
pub fn is_by_mean(corpus: &str) -> bool {
    Manifest::builtin().iter().flatten().any(|manifest| manifest.name() == corpus)
}

/// It ends the label of a size that the user entered, so that no table or plot can leave it out.
pub const UNPROVED: &str = " (unproved)";

pub fn is_entered(results: &Results, label: &str) -> bool {
    label.ends_with(UNPROVED)
        && results.codecs.iter().any(|info| info.is_entered && info.codec == label)
}

/// The `codec` and the `origin` that scripts get.
pub fn name_and_origin<'a>(results: &Results, label: &'a str) -> (&'a str, &'static str) {
    match label.strip_suffix(UNPROVED).filter(|_| is_entered(results, label)) {
        Some(name) => (name, "entered"),
        None => (label, "measured"),
    }
}

/// The codecs that learn from a dictionary by coding it.
const PRIMED: [&str; 2] = ["cm", "ppmc"];

/// Whether each of its calls begins by coding a dictionary.
pub fn is_primed(info: &CodecInfo) -> bool {
    let stage = info.stages().map(|text| text.codec);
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
    let stage = built_in_stage(info)?;
    // No other codec has such a level.
    (stage.name == "zstd" && stage.level == Some(0)).then_some(3)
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
    info.typed_stages().map_or_else(|| info.codec.clone(), |text| text.codec.name)
}

/// Whether it writes bare blocks, with no frame or checksum.
pub fn is_raw(info: &CodecInfo) -> bool {
    built_in_stage(info).is_some_and(|stage| stage.value("raw") == Some("on"))
}

pub fn raw_labels(results: &Results) -> Vec<&str> {
    results.codecs.iter().filter(|info| is_raw(info)).map(|info| &*info.codec).collect()
}

/// The last stage, unless it is a program's, whose levels and keys mean what its author likes.
fn built_in_stage(info: &CodecInfo) -> Option<StageText> {
    Some(info.stages().filter(|_| info.program.is_none())?.codec)
}
