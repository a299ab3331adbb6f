//! What a program's input and output are called.
//!
//! The names are short and fixed, so that a program which stores its input's name gives the same
//! size everywhere. They have only letters, digits and `._-+`, so a shell takes them as they are.

use std::collections::BTreeSet;
use std::path::Path;

pub const STEM: &str = "data";
/// For a program that is given a folder of the user's called `data`.
pub const OTHER_STEM: &str = "file";
pub const COMPRESSED: &str = "data.cmp";

const MAX_EXTENSION: usize = 16;

/// Whether `name` always means the input or the output, whatever the user's folder holds.
pub fn is_reserved(name: &str) -> bool {
    [STEM, COMPRESSED].contains(&name)
}

/// The extension of `file` with its dot, or nothing if it has none that is plain.
pub fn extension(file: &str) -> String {
    let extension = Path::new(file).extension().and_then(|extension| extension.to_str());
    let extension = extension.map(|extension| format!(".{extension}"));
    extension.filter(|extension| is_plain_ending(extension)).unwrap_or_default()
}

fn is_plain_ending(ending: &str) -> bool {
    (2..=MAX_EXTENSION + 1).contains(&ending.len())
        && ending.chars().all(|c| c.is_alphanumeric() || "._-+".contains(c))
}

/// The name that the decompressor gets for a file that the compressor wrote at `path`.
///
/// Many programs know their files by the extension, but a name that was passed on whole could
/// carry data that is not counted. `typed` are the names in the decompressor's command.
pub fn for_decompressor(path: &str, original: &str, typed: &BTreeSet<String>) -> String {
    let chosen = path.rsplit('/').next().unwrap_or(path);
    let stem = original.split('.').next().unwrap_or(original);
    let adds_ending = |start: &&str| chosen.strip_prefix(start).is_some_and(is_plain_ending);
    // As in `zpaq x archive`, which adds the extension itself.
    let is_typed = |name: &str| typed.iter().any(|typed| typed.trim_start_matches("./") == name);
    let bare = path.strip_suffix(&extension(path)).unwrap_or(path);
    if path != original && (is_typed(path) || is_typed(bare)) {
        path.into()
    } else if typed.contains(COMPRESSED) || chosen == COMPRESSED {
        COMPRESSED.into()
    } else if chosen == original || [original, COMPRESSED, stem].iter().any(adds_ending) {
        chosen.into()
    } else {
        format!("{COMPRESSED}{}", extension(chosen))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_extension_is_kept() {
        let files = ["a/b.tar.gz", "c.c++", "d.été", "e", ".f", "g.", "h.$(x)", "i.j k", "l.m/n"];
        assert_eq!(files.map(extension), [".gz", ".c++", ".été", "", "", "", "", "", ""]);
    }

    #[test]
    fn a_chosen_name_carries_no_more_than_an_extension() {
        let typed = BTreeSet::from(["mine.7z".to_owned()]);
        let passed_on = |chosen| for_decompressor(chosen, "data.txt", &typed);
        for kept in ["data.txt.lz", "data.zip", "data.cmp.7z", "mine.7z"] {
            assert_eq!(passed_on(kept), kept);
        }
        assert_eq!(passed_on("data.txt.all-of-the-input-in-a-name.x"), "data.cmp.x");
        assert_eq!(passed_on("secret"), "data.cmp");
    }
}
