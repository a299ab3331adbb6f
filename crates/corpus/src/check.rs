//! Whether a file is the member that a manifest describes, and if not, why.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::digest::{Fingerprint, Hasher, WhichChecksums};
use crate::file_type::{describe, is_web_page, open_regular, read_head};
use crate::manifest::Member;
use crate::observer::Task;
use ltcb_files::pipe::Chunks;

/// What is wrong with the file that should be a member.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("missing")]
    Missing,
    #[error("{0}")]
    Wrong(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Fault::Missing,
            _ => Fault::Wrong(error.to_string()),
        }
    }
}

/// Checks the file against the member, and gives its SHA-256.
pub(crate) fn check_file(
    path: &Path,
    member: &Member,
    which: WhichChecksums,
    task: &mut Task<'_>,
) -> Result<String, Fault> {
    let (file, bytes) = open_regular(path)?;
    if bytes != member.bytes {
        return Err(Fault::Wrong(wrong_size(path, member, bytes)));
    }
    let found = Hasher::new(&member.checksums, which).read(file, |bytes| task.advance(bytes))?;
    check_fingerprint(path, member, found).map_err(Fault::Wrong)
}

/// Compares `found`, the fingerprint of the file at `path`, with the member. Gives the SHA-256 if
/// they match, and otherwise says how they differ.
pub(crate) fn check_fingerprint(
    path: &Path,
    member: &Member,
    found: Fingerprint,
) -> Result<String, String> {
    if found.bytes != member.bytes {
        return Err(wrong_size(path, member, found.bytes));
    }
    wrong_checksum(member, &found).map_or(Ok(found.sha256), Err)
}

fn wrong_checksum(member: &Member, found: &Fingerprint) -> Option<String> {
    let known = &member.checksums;
    [
        ("SHA-256", known.sha256.as_ref().zip(Some(&found.sha256))),
        ("SHA-1", known.sha1.as_ref().zip(found.sha1.as_ref())),
        ("MD5", known.md5.as_ref().zip(found.md5.as_ref())),
    ]
    .into_iter()
    .find_map(|(kind, pair)| {
        let (expected, got) = pair.filter(|(expected, got)| expected != got)?;
        Some(format!("expected {kind} {expected}, got {got}"))
    })
}

fn wrong_size(path: &Path, member: &Member, bytes: u64) -> String {
    let sizes = format!("expected {} bytes, got {bytes}", member.bytes);
    let (original, change) =
        if bytes > member.bytes { ("\n", "LF to CRLF") } else { ("\r\n", "CRLF to LF") };
    // Converting line ends can at most double or halve the size.
    let could_be_converted = bytes.max(member.bytes) / 2 <= bytes.min(member.bytes);
    if could_be_converted && matches_with_line_ends(path, member, original).unwrap_or(false) {
        return format!(
            "{sizes}: its line ends were converted from {change}; copy it again byte for byte \
             (in Git, mark it `-text`)"
        );
    }
    match File::open(path).and_then(|mut file| read_head(&mut file)) {
        Ok(head) if is_web_page(&head) => format!("{sizes}: {}", describe(&head)),
        _ => sizes,
    }
}

/// Whether the file would be the member if each of its lines ended in `line_end`.
fn matches_with_line_ends(path: &Path, member: &Member, line_end: &str) -> io::Result<bool> {
    let mut hasher = Hasher::new(&member.checksums, WhichChecksums::Strongest);
    let mut chunks = Chunks::new(File::open(path)?.take(member.read_limit()));
    let mut converted = Vec::new();
    // Whether a CR is part of a line end depends on the next byte, which may be in the next chunk.
    let mut pending_cr = false;
    while let Some(chunk) = chunks.read()? {
        converted.clear();
        for &byte in chunk {
            if pending_cr && byte != b'\n' {
                converted.push(b'\r');
            }
            pending_cr = byte == b'\r';
            match byte {
                b'\r' => {}
                b'\n' => converted.extend_from_slice(line_end.as_bytes()),
                _ => converted.push(byte),
            }
        }
        hasher.update(&converted);
    }
    if pending_cr {
        hasher.update(b"\r");
    }
    let found = hasher.finish();
    Ok(found.bytes == member.bytes && wrong_checksum(member, &found).is_none())
}
