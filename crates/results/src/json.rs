//! What the JSON formats share: a name and a version, and lists with one item to a line.

use std::io::{self, Write};
use std::path::Path;

use ltcb_corpus::text_file;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::json_error::located;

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
    items.iter().enumerate().try_for_each(|(index, item)| write_item(output, index, item))
}

pub fn write_item(output: &mut dyn Write, index: usize, item: &impl Serialize) -> io::Result<()> {
    output.write_all(if index == 0 { b"\n" } else { b",\n" })?;
    Ok(serde_json::to_writer(output, item)?)
}

/// Parses an object of this `format`, which starts after `lines_before` lines of `path`.
pub fn parse_versioned<T: DeserializeOwned>(
    text: &str,
    path: &Path,
    lines_before: usize,
    format: &str,
    newest: u32,
) -> Result<T> {
    let syntax = |error| located(&error, path, lines_before);
    let identity: Identity = serde_json::from_str(text).map_err(syntax)?;
    let cause = match identity.version.filter(|_| identity.format.as_deref() == Some(format)) {
        Some(version) if version > newest => too_new(version, newest),
        Some(1..) => return serde_json::from_str(text).map_err(syntax),
        _ => format!("it does not have \"format\":\"{format}\" and a \"version\" from 1"),
    };
    Err(text_file::error_at(path, lines_before + 1, cause).into())
}

pub fn too_new(version: u32, newest: u32) -> String {
    format!("it is in format version {version}, and this ltcb reads up to {newest}: upgrade ltcb")
}
