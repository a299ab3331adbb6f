//! Streams the files of a zip, tar or gzip file. The format is told from the first bytes, since
//! mirrors repack archives without renaming them. Nothing here writes to disk.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::check::open_regular;
use crate::error::Failure;

const MAX_ENTRIES: usize = 1_000_000;
/// A tar entry's long name and attributes are held in memory.
const MAX_TAR_HEADER_BYTES: u64 = 1 << 20;
const TAR_BLOCK: usize = 512;

/// Takes a file's path in the archive (a lone gzip stream has none) and its content.
pub(crate) type Visitor<'a> =
    dyn FnMut(Option<&str>, &mut dyn Read) -> Result<ControlFlow<()>, Failure> + 'a;

/// Shows `visit` each regular file until it breaks. Links and folders are passed over.
pub(crate) fn for_each_file(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let unreadable = |cause: io::Error| Failure::Source(cause.to_string());
    let (mut file, bytes) = open_regular(path).map_err(unreadable)?;
    let head = read_head(&mut file).map_err(unreadable)?;
    file.rewind().map_err(unreadable)?;
    let file = BufReader::new(file);

    let (format, outcome) = if is_tar(&head) {
        ("tar", read_tar(file, visit))
    } else if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
        ("zip", read_zip(file, visit))
    } else if head.starts_with(b"\x1f\x8b") {
        ("gzip", read_gzip(file, visit))
    } else {
        let found = describe(&head);
        let cause = format!("expected a zip, tar or gzip archive, got {bytes} bytes: {found}");
        return Err(Failure::Source(cause));
    };
    outcome.map_err(|failure| match failure {
        Failure::Source(cause) => Failure::Source(format!(
            "expected a whole archive, got a {format} file of {bytes} bytes {cause}"
        )),
        fatal @ Failure::Fatal(_) => fatal,
    })
}

/// The failure of a read from an archive.
pub(crate) fn damaged(cause: impl Display) -> Failure {
    Failure::Source(format!("that is cut off or damaged ({cause})"))
}

fn too_many_entries() -> Failure {
    Failure::Source(format!("that is over the limit of {MAX_ENTRIES} entries"))
}

fn read_zip(file: impl Read + Seek, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let mut zip = zip::ZipArchive::new(file).map_err(damaged)?;
    if zip.len() > MAX_ENTRIES {
        return Err(too_many_entries());
    }
    for index in 0..zip.len() {
        let Some(Ok(name)) = zip.name_for_index(index) else { continue };
        // Some Windows tools write backslashes.
        let name = name.replace('\\', "/");
        let flow = match zip.by_index(index) {
            Ok(mut entry) if entry.is_file() => visit(Some(&name), &mut entry)?,
            Ok(_) => continue,
            // Encryption or an unknown method matters only if this entry is wanted.
            Err(cause) => visit(Some(&name), &mut Unreadable(cause.to_string()))?,
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(())
}

fn read_gzip(file: impl Read, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let mut inner = MultiGzDecoder::new(file);
    let head = read_head(&mut inner).map_err(damaged)?;
    let mut whole = head.as_slice().chain(inner);
    if is_tar(&head) { read_tar(whole, visit) } else { visit(None, &mut whole).map(drop) }
}

fn read_tar(stream: impl Read, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let allowance = Cell::new(MAX_TAR_HEADER_BYTES);
    let mut tar = tar::Archive::new(Rationed { stream, allowance: &allowance });
    for (index, entry) in tar.entries().map_err(damaged)?.enumerate() {
        if index == MAX_ENTRIES {
            return Err(too_many_entries());
        }
        let mut entry = entry.map_err(damaged)?;
        allowance.set(u64::MAX);
        let kind = entry.header().entry_type();
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            if visit(Some(&name), &mut entry)?.is_break() {
                break;
            }
        }
        // What is left of this entry is skipped on the way to the next header.
        allowance.set(MAX_TAR_HEADER_BYTES.saturating_add(entry.size()));
        if !kind.is_gnu_sparse() {
            io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
            allowance.set(MAX_TAR_HEADER_BYTES);
        }
    }
    Ok(())
}

/// A tar stream that fails once its allowance is spent, or if it ends before its closing block.
struct Rationed<'a, R> {
    stream: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a header is over 1 MiB long"))?);
        Ok(count)
    }
}

struct Unreadable(String);

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}

/// As much of a stream's start as tells its format.
pub(crate) fn read_head(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(TAR_BLOCK as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Old tar files have no magic number, so the test is the header's checksum.
fn is_tar(head: &[u8]) -> bool {
    if head.len() != TAR_BLOCK {
        return false;
    }
    let mut header = tar::Header::from_byte_slice(head).clone();
    let stated = header.cksum().ok();
    header.set_cksum();
    stated.is_some() && stated == header.cksum().ok()
}

pub(crate) fn is_web_page(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head).to_lowercase();
    text.trim_start_matches('\u{feff}').trim_start().starts_with('<')
        && ["<!doctype html", "<html", "<head", "<body"].iter().any(|tag| text.contains(tag))
}

/// Says what a file that starts with `head` seems to be.
pub(crate) fn describe(head: &[u8]) -> String {
    let start = head[..head.len().min(60)].escape_ascii();
    let unsupported = |format| format!("{format} data, which must be unpacked by hand");
    match head {
        [] => "an empty file".into(),
        [b'B', b'Z', b'h', ..] => unsupported("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => unsupported("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => unsupported("zstd"),
        [b'7', b'z', 0xbc, 0xaf, ..] => unsupported("7z"),
        _ if is_web_page(head) => format!("an HTML page that starts \"{start}\""),
        _ => format!("something that starts \"{start}\""),
    }
}
