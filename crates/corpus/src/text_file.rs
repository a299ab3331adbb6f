//! Text files as people save them: with or without a byte-order mark, in UTF-8 or UTF-16, with
//! any line ends. Corpus data never goes through here.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use ltcb_codec::did_you_mean;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use crate::{Error, Result};

const MAX_TEXT_MIB: u64 = 4096;
const MAX_SMALL_MIB: u64 = 64;

/// Reads a text file of up to 4 GiB. See [`decode`].
pub fn read(path: &Path) -> Result<String> {
    read_at_most(path, MAX_TEXT_MIB)
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and turns CRLF and CR into LF.
/// Anything else is an error that gives `path` and the line.
pub fn decode(bytes: &[u8], path: &Path) -> Result<String> {
    let zeros =
        |parity| bytes.iter().take(512).skip(parity).step_by(2).filter(|&&b| b == 0).count();
    // Without a mark, UTF-16 shows as zeros in the high bytes of most characters.
    let threshold = bytes.len().min(512) / 4;
    let mut buffer = String::new();
    buffer.try_reserve_exact(bytes.len()).map_err(|_| Error::path(path, "out of memory"))?;
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(error_at(path, 1, "the file is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => utf16(bytes, buffer, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, buffer, u16::from_be_bytes),
        _ if zeros(1) > threshold => utf16(bytes, buffer, u16::from_le_bytes),
        _ if zeros(0) > threshold => utf16(bytes, buffer, u16::from_be_bytes),
        _ => utf8(bytes, buffer),
    };
    let text = decoded.map_err(|DecodeError { before, cause }| {
        error_at(
            path,
            line_at(&normalise(before), usize::MAX),
            format!("{cause}; save it as UTF-8"),
        )
    })?;
    let text = normalise(text);
    match text.find('\0') {
        Some(at) => Err(error_at(path, line_at(&text, at), "a zero byte: this is not a text file")),
        None => Ok(text),
    }
}

/// Reads a TOML file of up to 64 MiB.
///
/// The top-level `version` key, 1 when absent, is checked before any other. `T` should declare
/// that key and deny unknown fields; a misspelt key then gives an error that suggests the nearest
/// valid key.
pub fn read_toml<T: DeserializeOwned>(path: &Path, newest_version: u32) -> Result<T> {
    parse_toml(&read_small(path)?, path, newest_version)
}

/// An error about one line, counted from 1, of a file that the user wrote.
pub fn error_at(path: &Path, line: usize, cause: impl Display) -> Error {
    Error::Text { path: path.to_owned(), line, cause: cause.to_string() }
}

pub(crate) fn read_small(path: &Path) -> Result<String> {
    read_at_most(path, MAX_SMALL_MIB)
}

pub(crate) fn parse_toml<T: DeserializeOwned>(text: &str, path: &Path, newest: u32) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Spanned<Value>>,
    }

    let located = |error: toml::de::Error| {
        let line = line_at(text, error.span().map_or(0, |span| span.start));
        let mut cause = explain(error.message());
        // Text pasted from a web page or a word processor looks right but is not.
        let is_lookalike = |c: &char| !c.is_ascii() && (c.is_whitespace() || "“”‘’".contains(*c));
        if let Some(odd) = text.lines().nth(line - 1).and_then(|l| l.chars().find(is_lookalike)) {
            let code = u32::from(odd);
            cause += &format!("; the line has U+{code:04X}, which is not a plain space or quote");
        }
        error_at(path, line, cause)
    };
    if let Some(version) = toml::from_str::<Versioned>(text).map_err(located)?.version {
        let refuse = |cause: &str| Err(error_at(path, line_at(text, version.span().start), cause));
        match version.get_ref().as_integer() {
            Some(number) if number > i64::from(newest) => {
                return refuse(&format!(
                    "format version {number} is newer than this ltcb reads (up to {newest}); \
                     upgrade ltcb"
                ));
            }
            Some(1..) => {}
            _ => return refuse("`version` must be a whole number from 1, without quotes"),
        }
    }
    toml::from_str(text).map_err(located)
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Rewords serde's messages in TOML's terms, and adds the nearest key.
fn explain(message: &str) -> String {
    let unknown = message.strip_prefix("unknown field `");
    if let Some((key, expected)) = unknown.and_then(|rest| rest.split_once("`, expected ")) {
        let keys: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
        let hint = did_you_mean(key, keys.iter().copied());
        return format!("unknown key `{key}` (the keys here are {}){hint}", keys.join(", "));
    }
    let message = message.trim().replace("missing field", "missing key");
    let message = message.replace("expected u64", "expected a whole number, 0 or more");
    if message.contains("escape") || message.contains("unicode value") {
        return format!("{message}; put a path with backslashes in single quotes");
    }
    message
}

fn read_at_most(path: &Path, mebibytes: u64) -> Result<String> {
    let limit = mebibytes << 20;
    let unreadable = |cause| Error::path(path, cause);
    let too_large =
        || Error::path(path, format!("over the limit of {mebibytes} MiB for such a file"));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // A pipe has no size to look at beforehand.
    let mut bytes = Vec::new();
    if file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        return Err(too_large());
    }
    decode(&bytes, path)
}

/// Text that could not be decoded to its end.
struct DecodeError {
    /// The text before the error.
    before: String,
    cause: String,
}

fn utf8(bytes: &[u8], buffer: String) -> Result<String, DecodeError> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let before = buffer + chunk.valid();
    match chunk.invalid().first() {
        Some(byte) => Err(DecodeError { before, cause: format!("byte 0x{byte:02X} is not UTF-8") }),
        None => Ok(before),
    }
}

fn utf16(bytes: &[u8], mut text: String, unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, rest) = bytes.as_chunks();
    let broken = |before| DecodeError { before, cause: "half of a UTF-16 character".into() };
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let Ok(character) = character else { return Err(broken(text)) };
        text.push(character);
    }
    if rest.is_empty() { Ok(text) } else { Err(broken(text)) }
}

/// Drops a byte-order mark, and turns CRLF and CR into LF.
fn normalise(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
