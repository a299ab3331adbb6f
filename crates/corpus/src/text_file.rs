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

/// A longer file is read on only if this much of it is like its kind. A shorter one goes to its
/// parser, which can say more of what is wrong.
const START_BYTES: u64 = 64 << 10;
const MAX_SMALL_MIB: u64 = 64;

/// A kind of file that is read whole.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// As it follows "this is not".
    name: &'static str,
    max_mib: Option<u64>,
    /// Is given the ASCII characters of the first bytes, which are the same in UTF-16.
    may_start_with: fn(&str) -> bool,
}

impl Kind {
    /// What `ltcb run --out` writes.
    pub const RESULTS: Self = Self::json("a results file");
    /// What `ltcb check --update` writes.
    pub const BASELINE: Self = Self::json("a baseline");
    /// What `ltcb check --history` writes.
    pub const HISTORY: Self = Self::json("a history");
    /// The description of a run.
    pub const SUITE: Self = Self::small("a suite", may_start_toml);
    /// The description of a corpus.
    pub const MANIFEST: Self = Self::small("a manifest", may_start_toml);
    /// A source of known entropy.
    pub const MODEL: Self = Self::small("a source model", may_start_model);

    const fn json(name: &'static str) -> Self {
        Self { name, max_mib: None, may_start_with: may_start_json }
    }

    const fn small(name: &'static str, may_start_with: fn(&str) -> bool) -> Self {
        Self { name, max_mib: Some(MAX_SMALL_MIB), may_start_with }
    }

    /// Reads a file of this kind. See [`decode`].
    pub fn read(self, path: &Path) -> Result<String> {
        decode(&self.read_bytes(path)?, path)
    }

    /// Like [`read`](Self::read), with nothing decoded.
    pub fn read_bytes(self, path: &Path) -> Result<Vec<u8>> {
        let file = File::open(path).map_err(|cause| Error::path(path, cause))?;
        self.check_size(file.metadata().map_or(0, |found| found.len()), path)?;
        self.read_stream(file, path)
    }

    /// Like [`read_bytes`](Self::read_bytes), from a stream that errors call `path`.
    pub fn read_stream(self, mut stream: impl Read, path: &Path) -> Result<Vec<u8>> {
        let unreadable = |cause| Error::path(path, cause);
        let mut bytes = Vec::new();
        let start =
            stream.by_ref().take(START_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        if (start as u64) < START_BYTES {
            return Ok(bytes);
        }
        if !(self.may_start_with)(&ascii(&bytes)) {
            return Err(Error::path(
                path,
                format!("this is not {}, by its first bytes", self.name),
            ));
        }
        let limit = self.max_mib.map_or(u64::MAX, |mib| mib << 20);
        stream.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
        self.check_size(bytes.len() as u64, path).map(|()| bytes)
    }

    fn check_size(self, bytes: u64, path: &Path) -> Result<()> {
        match self.max_mib.filter(|mib| bytes > mib << 20) {
            Some(mib) => {
                Err(Error::path(path, format!("over the limit of {mib} MiB for {}", self.name)))
            }
            None => Ok(()),
        }
    }
}

pub(crate) fn ascii(bytes: &[u8]) -> String {
    bytes.iter().filter(|byte| (1..128).contains(*byte)).map(|byte| char::from(*byte)).collect()
}

/// Whether `start` is that of a JSON object with one of ltcb's formats.
pub(crate) fn names_own_format(start: &str) -> bool {
    let compact = String::from_iter(start.split_whitespace());
    compact.starts_with('{') && compact.contains(r#""format":"ltcb-"#)
}

fn may_start_json(start: &str) -> bool {
    // Where a tool has sorted the keys, the format comes after the list of files.
    let first_key = start.trim_start().strip_prefix('{').and_then(|rest| rest.split('"').nth(1));
    names_own_format(start) || matches!(first_key, Some("block_size" | "codecs"))
}

fn may_start_toml(start: &str) -> bool {
    first_line_fits(start, |line| {
        // A value may run over many lines.
        let pair = line.split_once('=').filter(|_| !line.starts_with('['));
        pair.map_or(line.to_owned(), |(key, _)| format!("{key}=0")).parse::<toml::Table>().is_ok()
    })
}

fn may_start_model(start: &str) -> bool {
    first_line_fits(start, |line| line.starts_with(|first: char| first.is_ascii_digit()))
}

/// Tests the first line that is not blank or a comment.
fn first_line_fits(start: &str, fits: impl Fn(&str) -> bool) -> bool {
    let mut lines = start.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
    first.map_or(start.contains('#'), fits)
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

/// Reads a suite, which is in TOML.
///
/// The top-level `version` key, 1 when absent, is checked before any other. `T` should declare
/// that key and deny unknown fields; a misspelt key then gives an error that suggests the nearest
/// valid key.
pub fn read_toml<T: DeserializeOwned>(path: &Path, newest_version: u32) -> Result<T> {
    parse_toml(&Kind::SUITE.read(path)?, path, newest_version)
}

/// An error about one line, counted from 1, of a file that the user wrote.
pub fn error_at(path: &Path, line: usize, cause: impl Display) -> Error {
    Error::Text { path: path.to_owned(), line, cause: cause.to_string() }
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
