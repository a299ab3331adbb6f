//! The results file's syntax: one JSON object, with the rows last and one to a line.
//!
//! A row is appended by writing over [`TRAILER`], so the file is valid JSON between rows, and a
//! write that is cut short can harm only the last line.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use ltcb_corpus::text_file;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::{CodecInfo, FileInfo, Results, Row, Run, soundness};
use crate::json_error::located;
use crate::{Error, Result};

const FORMAT: &str = "ltcb-results";
const VERSION: u32 = 1;
pub const TRAILER: &[u8] = b"\n]}\n";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "version")]
    _version: IgnoredAny,
    run: Run,
    codecs: Vec<CodecInfo>,
    files: Vec<FileInfo>,
    rows: Vec<Row>,
}

/// Read first, so that a newer file is refused for its version and not for its new keys.
#[derive(Deserialize)]
struct Identity {
    format: Option<String>,
    version: Option<u32>,
}

pub fn write(results: &Results, output: &mut dyn Write) -> io::Result<()> {
    write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\n\"run\":")?;
    serde_json::to_writer(&mut *output, &results.run)?;
    write_list(output, "codecs", &results.codecs)?;
    output.write_all(b"\n]")?;
    write_list(output, "files", &results.files)?;
    output.write_all(b"\n]")?;
    write_list(output, "rows", &results.rows)?;
    output.write_all(TRAILER)
}

pub fn write_list(output: &mut dyn Write, key: &str, items: &[impl Serialize]) -> io::Result<()> {
    write!(output, ",\n\"{key}\":[")?;
    items.iter().enumerate().try_for_each(|(index, item)| write_item(output, index, item))
}

pub fn write_item(output: &mut dyn Write, index: usize, item: &impl Serialize) -> io::Result<()> {
    output.write_all(if index == 0 { b"\n" } else { b",\n" })?;
    Ok(serde_json::to_writer(output, item)?)
}

pub fn read(path: &Path, warn: &dyn Fn(&str)) -> Result<Results> {
    let bytes = fs::read(path).map_err(|error| ltcb_corpus::Error::Path {
        path: path.into(),
        cause: error.to_string(),
    })?;
    parse(&bytes, path, warn)
}

pub fn parse(bytes: &[u8], path: &Path, warn: &dyn Fn(&str)) -> Result<Results> {
    let at = |line: usize, cause: String| Error::from(text_file::error_at(path, line, cause));
    let syntax = |error| located(&error, path, 0);

    let identify = |bytes: &[u8]| {
        let text = text_file::decode(bytes, path)?;
        let identity: Identity = serde_json::from_str(&text).map_err(syntax)?;
        Ok::<_, Error>((text, identity))
    };
    let (text, identity) = identify(bytes).or_else(|error| {
        // Mending makes copies, which a large file of some other kind is spared.
        let is_ours = String::from_utf8_lossy(&bytes[..bytes.len().min(64)]).contains(FORMAT);
        let mend = || mendings(bytes).find_map(|mended| identify(&mended).ok());
        let mended = is_ours.then(mend).flatten().ok_or(error)?;
        warn(&format!("{} ends in a half-written record, which is dropped", path.display()));
        Ok::<_, Error>(mended)
    })?;

    match (identity.format.as_deref(), identity.version) {
        (Some(FORMAT), Some(version @ ..=VERSION)) if version > 0 => {}
        (Some(FORMAT), Some(version)) if version > 0 => {
            return Err(at(1, too_new(version, VERSION)));
        }
        _ => return Err(at(1, "it is not a results file of `ltcb run --out`".into())),
    }
    let Document { run, codecs, mut files, rows, .. } =
        serde_json::from_str(&text).map_err(syntax)?;
    for file in &mut files {
        let checksums = [&mut file.md5, &mut file.sha1].into_iter().flatten();
        checksums.chain([&mut file.sha256]).for_each(|hex| hex.make_ascii_lowercase());
    }
    let results = Results { run, codecs, files, rows };
    soundness::first_fault(&results).map_or(Ok(results), |fault| Err(fault.located(&text, path)))
}

/// Parses an object of some other `format`, which starts after `lines_before` lines of `path`.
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

fn too_new(version: u32, newest: u32) -> String {
    format!("it is in format version {version}, and this ltcb reads up to {newest}: upgrade ltcb")
}

/// What the file may have held before a crash, most complete first.
fn mendings(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    // After a power cut, any block that had not reached the disk reads as zeros.
    let lines = || bytes.split_inclusive(|byte| *byte == b'\n');
    let is_whole = |line: &&[u8]| !line.contains(&0);
    let around_gaps = lines().filter(is_whole).collect::<Vec<_>>().concat();
    let before_gaps = lines().take_while(is_whole).collect::<Vec<_>>().concat();
    [around_gaps, before_gaps].into_iter().flat_map(|kept| Vec::from_iter(endings(&kept)))
}

/// The file as it would be with its end, and then each of its last two lines, replaced by the trailer.
fn endings(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let line_ends = bytes.iter().enumerate().rev().filter(|(_, byte)| **byte == b'\n');
    [bytes.len()].into_iter().chain(line_ends.map(|(at, _)| at)).take(3).map(|end| {
        let kept = bytes[..end].trim_ascii_end();
        [kept.strip_suffix(b",").unwrap_or(kept), TRAILER].concat()
    })
}
