//! Converts between paths on disk and the names that tables show.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Component, Path};

/// Whether `name`, joined to a folder, is a path below that folder and has no other spelling.
pub(crate) fn is_inside(name: &str) -> bool {
    !name.contains(char::is_control)
        && name
            .split('/')
            .all(|part| Path::new(part).components().eq([Component::Normal(OsStr::new(part))]))
}

/// A printable name with `/` between folders. Different paths give different names: bytes that
/// are not UTF-8 and control characters become `\xNN`, and so a backslash becomes two.
pub(crate) fn escape<'a>(parts: impl IntoIterator<Item = &'a OsStr>) -> String {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let mut name = String::new();
    for part in parts {
        if !name.is_empty() && !name.ends_with('/') {
            name.push('/');
        }
        for chunk in part.as_encoded_bytes().utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\\' => name.push_str("\\\\"),
                    _ if character.is_control() => name += &hex(character.to_string().as_bytes()),
                    _ => name.push(character),
                }
            }
            name += &hex(chunk.invalid());
        }
    }
    name
}

/// Names each path by its last components, using as few as make the name differ from the others
/// and from `taken`. The paths must be absolute and distinct.
pub(crate) fn shortest_distinct(paths: &[&Path], taken: Option<&str>) -> Vec<String> {
    let tail = |path: &Path, parts: usize| {
        escape(path.iter().skip(path.iter().count().saturating_sub(parts)))
    };
    let mut names: Vec<String> = paths.iter().map(|path| tail(path, 1)).collect();
    let deepest = paths.iter().map(|path| path.iter().count()).max().unwrap_or(0);
    for parts in 2..=deepest {
        let mut uses: HashMap<String, usize> = HashMap::new();
        for name in names.iter().map(String::as_str).chain(taken) {
            *uses.entry(name.to_owned()).or_default() += 1;
        }
        if uses.values().all(|&count| count == 1) {
            break;
        }
        for (name, path) in names.iter_mut().zip(paths) {
            if uses.get(name) != Some(&1) {
                *name = tail(path, parts);
            }
        }
    }
    names
}
