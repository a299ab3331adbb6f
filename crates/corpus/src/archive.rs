//! Streams the files of a zip, tar or gzip file. The format is detected from the first bytes, since
//! mirrors repack archives without renaming them. Nothing here writes to disk.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::error::Failure;
use crate::file_type::{describe, is_tar, open_regular, read_head};

const MAX_ENTRIES: usize = 1_000_000;
/// Bounds a tar entry's long name and attributes, which are held in memory.
const MAX_TAR_HEADER_BYTES: u64 = 1 << 20;

/// Takes a file's path in the archive (a lone gzip stream has none) and its content.
pub(crate) type Visitor<'a> =
    dyn FnMut(Option<&str>, &mut dyn Read) -> Result<ControlFlow<()>, Failure> + 'a;

/// Calls `visit` on each regular file until it returns `Break`. Links and folders are skipped.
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

/// The failure of a read from an archive. [`for_each_file`] supplies the start of the sentence.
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
            Err(cause) => visit(Some(&name), &mut FailingReader(cause.to_string()))?,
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
    let bytes_left = Cell::new(MAX_TAR_HEADER_BYTES);
    let mut tar = tar::Archive::new(LimitedReader { stream, bytes_left: &bytes_left });
    for (index, entry) in tar.entries().map_err(damaged)?.enumerate() {
        if index == MAX_ENTRIES {
            return Err(too_many_entries());
        }
        let mut entry = entry.map_err(damaged)?;
        bytes_left.set(u64::MAX);
        let kind = entry.header().entry_type();
        if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            if visit(Some(&name), &mut entry)?.is_break() {
                break;
            }
        }
        // What is left of this entry is skipped on the way to the next header.
        bytes_left.set(MAX_TAR_HEADER_BYTES.saturating_add(entry.size()));
        if !kind.is_gnu_sparse() {
            io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
            bytes_left.set(MAX_TAR_HEADER_BYTES);
        }
    }
    Ok(())
}

/// A tar stream that fails after `bytes_left` more bytes, or if it ends before its closing block.
struct LimitedReader<'a, R> {
    stream: R,
    bytes_left: &'a Cell<u64>,
}

impl<R: Read> Read for LimitedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let left = self.bytes_left.get().checked_sub(count as u64);
        self.bytes_left.set(left.ok_or_else(|| io::Error::other("a header is over 1 MiB long"))?);
        Ok(count)
    }
}

/// A stream whose every read fails with this message.
struct FailingReader(String);

impl Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}
