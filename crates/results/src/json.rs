//! What the JSON formats share: a name and a version, lists with one item to a line, and errors
//! that give the line.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use ltcb_files::{FileError, TextFile};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// Closes the last list, and the object.
pub const TRAILER: &[u8] = b"\n]}\n";

/// Read first, so that a newer file is refused for its version and not for its new keys.
#[derive(Deserialize)]
pub struct Identity {
    pub format: Option<String>,
    pub version: Option<u32>,
}

pub fn write_list(output: &mut dyn Write, key: &str, items: &[impl Serialize]) -> io::Result<()> {
    write!(output, ",\n\"{key}\":[")?;
    items.iter().enumerate().try_for_each(|(index, item)| write_item(output, index, item))?;
    output.write_all(b"\n]")
}

pub fn write_item(output: &mut dyn Write, index: usize, item: &impl Serialize) -> io::Result<()> {
    output.write_all(if index == 0 { b"\n" } else { b",\n" })?;
    Ok(serde_json::to_writer(output, item)?)
}

/// Parses `part` of the text of `file`.
pub fn parse<'a, T: Deserialize<'a>>(file: &TextFile, part: &'a str) -> Result<T, FileError> {
    serde_json::from_str(part).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let message = error.to_string().replace(&format!(" at line {line} column {column}"), "");
        let cause = if error.is_eof() {
            "the JSON is empty or cut off".to_owned()
        } else if error.is_syntax() {
            format!("not valid JSON at column {column}: {message}")
        } else {
            format!("{message} (column {column})")
        };
        let located = error_at(file, part, cause);
        FileError { line: located.line.map(|first| first + line.saturating_sub(1)), ..located }
    })
}

/// Parses `part` of the text of `file`, which is an object of this `format`.
pub fn parse_versioned<T: DeserializeOwned>(
    file: &TextFile,
    part: &str,
    format: &str,
    newest: u32,
) -> Result<T, FileError> {
    let identity: Identity = parse(file, part)?;
    let cause = match identity.version.filter(|_| identity.format.as_deref() == Some(format)) {
        Some(version) if version > newest => too_new(version, newest),
        Some(1..) => return parse(file, part),
        _ => format!("it does not have \"format\":\"{format}\" and a \"version\" from 1"),
    };
    Err(error_at(file, part, cause))
}

pub fn too_new(version: u32, newest: u32) -> String {
    format!("it is in format version {version}, and this ltcb reads up to {newest}: upgrade ltcb")
}

/// An error about the line where `part` of the text of `file` starts.
pub fn error_at(file: &TextFile, part: &str, cause: impl Display) -> FileError {
    file.error_at(part.as_ptr().addr().saturating_sub(file.text.as_ptr().addr()), cause)
}

/// The text of each value of the object that `file` holds.
pub fn values(file: &TextFile) -> BTreeMap<String, &RawValue> {
    serde_json::from_str(&file.text).unwrap_or_default()
}

/// An error about entry `index` of the list under the key `list`.
pub fn error_at_entry(file: &TextFile, list: &str, index: usize, cause: impl Display) -> FileError {
    let list = values(file).get(list).map_or("[]", |list| list.get());
    let entries: Vec<&RawValue> = serde_json::from_str(list).unwrap_or_default();
    error_at(file, entries.get(index).map_or(&*file.text, |entry| entry.get()), cause)
}
