//! The results file's syntax: one JSON object, with the rows last and one to a line.
//!
//! A row is appended by writing over [`TRAILER`], so the file is valid JSON between rows, and a
//! write that is cut short can harm only the last line.

use std::io::{self, Write};
use std::path::Path;

use ltcb_files::{FileError, TextFile, TextKind};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::json::{self, Identity, TRAILER, too_new, write_list};
use crate::{CodecInfo, FileInfo, Result, Results, Row, Run, validation};

const FORMAT: &str = "ltcb-results";
const VERSION: u32 = 3;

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

impl Results {
    /// Reads a results file. If its last record is half written, `warn` hears that it is dropped.
    pub fn read(path: &Path, warn: &dyn Fn(&str)) -> Result<Self> {
        Self::parse(&TextKind::RESULTS.read_bytes(path)?, path, warn)
    }

    /// Like [`read`](Self::read), from the bytes of a file. `name` stands for it in messages.
    pub fn parse(bytes: &[u8], name: &Path, warn: &dyn Fn(&str)) -> Result<Self> {
        let (file, identity) = match decode(bytes, name) {
            Ok(decoded) => decoded,
            Err(error) => {
                let recovered = recover(bytes, name).ok_or(error)?;
                let name = name.display();
                warn(&format!("{name} ends in a half-written record, which is dropped"));
                recovered
            }
        };
        check_identity(&identity).map_err(|cause| file.error_at(0, cause))?;
        let Document { mut run, codecs, mut files, mut rows, .. } = json::parse(&file, &file.text)?;
        for info in &mut files {
            let checksums = [&mut info.md5, &mut info.sha1].into_iter().flatten();
            checksums.chain([&mut info.sha256]).for_each(|hex| hex.make_ascii_lowercase());
        }
        if identity.version == Some(1) {
            run.settings.read_as_version_1();
            run.resumed.iter_mut().for_each(|earlier| earlier.settings.read_as_version_1());
        }
        rows.iter_mut().for_each(|row| row.count_blocks(&run.settings));
        let results = Self { run, codecs, files, rows }.without_credentials();
        let Some((list, index, cause)) = validation::first_fault(&results) else {
            return Ok(results);
        };
        Err(json::error_at_entry(&file, list, index, cause).into())
    }

    /// Writes the JSON of a results file.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        write!(output, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\n\"run\":")?;
        serde_json::to_writer(&mut *output, &self.run)?;
        write_list(output, "codecs", &self.codecs)?;
        write_list(output, "files", &self.files)?;
        write_list(output, "rows", &self.rows)?;
        output.write_all(b"}\n")
    }
}

/// The text of a file that is valid JSON, and what it says that it is.
fn decode(bytes: &[u8], path: &Path) -> Result<(TextFile, Identity), FileError> {
    let file = TextFile::decode(bytes, path)?;
    json::parse(&file, &file.text).map(|identity| (file, identity))
}

fn check_identity(identity: &Identity) -> std::result::Result<(), String> {
    match (identity.format.as_deref(), identity.version) {
        (Some(FORMAT), Some(version)) if version > VERSION => Err(too_new(version, VERSION)),
        (Some(FORMAT), Some(1..)) => Ok(()),
        _ => Err("it is not a results file of `ltcb run --out`".into()),
    }
}

/// Like [`decode`], for a results file that a crash left unfinished.
fn recover(bytes: &[u8], path: &Path) -> Option<(TextFile, Identity)> {
    // Recovery makes copies, so it is not tried on a large file of some other kind.
    if !String::from_utf8_lossy(&bytes[..bytes.len().min(64)]).contains(FORMAT) {
        return None;
    }
    recovery_candidates(bytes).find_map(|candidate| decode(&candidate, path).ok())
}

/// What the file may have held before a crash, most complete first.
fn recovery_candidates(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    // After a power cut, any block that had not reached the disk reads as zeros.
    let lines = || bytes.split_inclusive(|byte| *byte == b'\n');
    let is_whole = |line: &&[u8]| !line.contains(&0);
    let around_gaps = lines().filter(is_whole).collect::<Vec<_>>().concat();
    let before_gaps = lines().take_while(is_whole).collect::<Vec<_>>().concat();
    [around_gaps, before_gaps].into_iter().flat_map(|kept| Vec::from_iter(with_trailer(&kept)))
}

/// The file with the trailer added: first whole, then without its last line, then without two.
fn with_trailer(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let line_ends = bytes.iter().enumerate().rev().filter(|(_, byte)| **byte == b'\n');
    [bytes.len()].into_iter().chain(line_ends.map(|(at, _)| at)).take(3).map(|end| {
        let kept = bytes[..end].trim_ascii_end();
        [kept.strip_suffix(b",").unwrap_or(kept), TRAILER].concat()
    })
}
