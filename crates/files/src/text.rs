//! The text files that ltcb reads whole, as people save them. Corpus data never goes through here.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

/// A longer file is read on only if this much of it is like its kind. A shorter one goes to its
/// parser, which can say more of what is wrong.
const START_BYTES: u64 = 64 << 10;
const MAX_SMALL_MIB: u64 = 64;

/// A file or folder that the user named cannot be used, or a line of it is wrong.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map_or(String::new(), |line| format!(", line {line}")))]
pub struct FileError {
    /// As typed.
    pub path: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl FileError {
    /// An error about the whole file.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { path: path.into(), line: None, cause: cause.to_string() }
    }

    /// For `map_err`: makes an error about the whole file.
    pub fn of<E: Display>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Self::new(path, cause)
    }

    /// An error about one line.
    pub fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(path, cause) }
    }
}

/// A kind of file that is read whole.
#[derive(Clone, Copy, Debug)]
pub struct TextKind {
    /// As it follows "this is not".
    name: &'static str,
    max_mib: Option<u64>,
    may_start_with: fn(&str) -> bool,
}

impl TextKind {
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

    /// Reads a file of this kind.
    pub fn read(self, path: &Path) -> Result<TextFile, FileError> {
        TextFile::decode(&self.read_bytes(path)?, path)
    }

    /// Like [`read`](Self::read), with nothing decoded.
    pub fn read_bytes(self, path: &Path) -> Result<Vec<u8>, FileError> {
        let file = File::open(path).map_err(|cause| FileError::new(path, cause))?;
        self.check_size(file.metadata().map_or(0, |found| found.len()), path)?;
        self.read_stream(file, path)
    }

    /// Like [`read_bytes`](Self::read_bytes), from a stream that errors call `path`.
    pub fn read_stream(self, mut stream: impl Read, path: &Path) -> Result<Vec<u8>, FileError> {
        let unreadable = |cause| FileError::new(path, cause);
        let mut bytes = Vec::new();
        let start =
            stream.by_ref().take(START_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        if (start as u64) < START_BYTES {
            return Ok(bytes);
        }
        if !(self.may_start_with)(&UTF_8.decode(&bytes).0) {
            let cause = format!("this is not {}, by its first bytes", self.name);
            return Err(FileError::new(path, cause));
        }
        let limit = self.max_mib.map_or(u64::MAX, |mib| mib << 20);
        stream.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
        self.check_size(bytes.len() as u64, path).map(|()| bytes)
    }

    fn check_size(self, bytes: u64, path: &Path) -> Result<(), FileError> {
        let Some(mib) = self.max_mib.filter(|mib| bytes > mib << 20) else { return Ok(()) };
        Err(FileError::new(path, format!("over the limit of {mib} MiB for {}", self.name)))
    }
}

/// Whether `bytes` are the start of a JSON object in one of ltcb's formats.
pub fn starts_as_own_json(bytes: &[u8]) -> bool {
    names_own_format(&UTF_8.decode(bytes).0)
}

fn names_own_format(start: &str) -> bool {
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

/// The text of a file, with LF at the ends of its lines.
#[derive(Clone, Debug)]
pub struct TextFile {
    /// What errors call it.
    pub path: PathBuf,
    /// Without a byte-order mark.
    pub text: String,
}

impl TextFile {
    /// Decodes UTF-8, or UTF-16 with a byte-order mark.
    pub fn decode(bytes: &[u8], path: &Path) -> Result<Self, FileError> {
        let (text, encoding, has_errors) = UTF_8.decode(bytes);
        let file = Self { path: path.into(), text: text.replace("\r\n", "\n").replace('\r', "\n") };
        if let Some(at) = file.text.find('\0') {
            let cause = "a zero byte: this is not text, or is UTF-32, or UTF-16 with no byte-order \
                         mark; save it as UTF-8";
            return Err(file.error_at(at, cause));
        }
        match file.text.find(char::REPLACEMENT_CHARACTER).filter(|_| has_errors) {
            Some(at) => {
                Err(file.error_at(at, format!("this is not {}; save it as UTF-8", encoding.name())))
            }
            None => Ok(file),
        }
    }

    /// An error about the line that holds the byte at `offset`.
    pub fn error_at(&self, offset: usize, cause: impl Display) -> FileError {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        FileError::at_line(&self.path, line, cause)
    }

    /// Parses it as TOML, after checking its `version`, which is 1 when absent. If the error is at
    /// a key, `hint` may add to the message.
    pub fn parse_toml<T: DeserializeOwned>(
        &self,
        newest_version: u32,
        hint: impl Fn(&str) -> String,
    ) -> Result<T, FileError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<Spanned<Value>>,
        }

        let versioned =
            toml::from_str::<Versioned>(&self.text).map_err(|error| self.syntax(&error));
        if let Some(version) = versioned?.version {
            let refuse = |cause: &str| Err(self.error_at(version.span().start, cause));
            match version.get_ref().as_integer() {
                Some(number) if number > i64::from(newest_version) => {
                    return refuse(&format!(
                        "format version {number} is newer than this ltcb reads (up to \
                         {newest_version}); upgrade ltcb"
                    ));
                }
                Some(1..) => {}
                _ => return refuse("`version` must be a whole number from 1, without quotes"),
            }
        }
        toml::from_str(&self.text).map_err(|error| {
            let span = error.span().unwrap_or_default();
            let is_key = |rest: &str| rest.trim_start().starts_with('=');
            let key = self.text.get(span.clone()).filter(|_| is_key(&self.text[span.end..]));
            let hint = key.map(hint).unwrap_or_default();
            self.error_at(span.start, format!("{}{hint}", error.message()))
        })
    }

    fn syntax(&self, error: &toml::de::Error) -> FileError {
        let mut error = self.error_at(error.span().map_or(0, |span| span.start), error.message());
        let line = error.line.and_then(|line| self.text.lines().nth(line - 1)).unwrap_or_default();
        // Text pasted from a web page or a word processor looks right but is not.
        let is_lookalike = |c: &char| !c.is_ascii() && (c.is_whitespace() || "“”‘’".contains(*c));
        if let Some(odd) = line.chars().find(is_lookalike) {
            let code = u32::from(odd);
            error.cause +=
                &format!("; the line has U+{code:04X}, which is not a plain space or quote");
        } else if line.contains('\\') {
            error.cause += "; put a path with backslashes in single quotes";
        }
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Result<String, FileError> {
        Ok(TextFile::decode(bytes, "f".as_ref())?.text)
    }

    #[test]
    fn every_way_to_save_a_text_reads_the_same() {
        for text in ["", "a", "name = \"naïve 𝄞\"\n\n# the end\n"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let marked = format!("\u{feff}{}", text.replace('\n', line_end));
                let utf16 =
                    |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect();
                let utf8 = [&marked[..], &marked[3..]].map(Vec::from);
                for bytes in [utf8, [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]].concat() {
                    assert_eq!(decode(&bytes).unwrap(), text);
                }
            }
        }
    }

    #[test]
    fn what_is_not_text_is_refused_with_its_line() {
        let cases: [(&[u8], &str); 6] = [
            (b"one\r\ntwo\rna\xefve", "f, line 3: this is not UTF-8"),
            (b"one\ntwo\0", "f, line 2: a zero byte"),
            (b"\xff\xfea\0\n\0\0\xd8a\0", "f, line 2: this is not UTF-16"),
            (b"\xff\xfea\0b", "f, line 1: this is not UTF-16"),
            (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
            (b"a\0b\0", "no byte-order mark"),
        ];
        for (bytes, message) in cases {
            assert!(decode(bytes).unwrap_err().to_string().contains(message), "{message}");
        }
    }

    #[test]
    fn a_huge_file_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(65 << 20).unwrap();
        assert!(TextKind::SUITE.read(file.path()).unwrap_err().cause.contains("limit of 64 MiB"));
    }
}
