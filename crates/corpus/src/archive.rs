//! Streams the files of a zip, a tar or a compressed file. The format is detected from the first
//! bytes, since mirrors repack archives without renaming them. Nothing here writes to disk.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use zip::CompressionMethod;
use zip::result::ZipError;

use crate::compressed::{Format, Reader, cause_of};
use crate::error::Failure;
use crate::file_type::{describe, is_tar, open_regular, read_head};
use crate::sparse::Sparse;

const MAX_ENTRIES: usize = 1_000_000;
/// Bounds a tar entry's long name and attributes, which are held in memory.
const MAX_TAR_HEADER_BYTES: u64 = 1 << 20;

/// What an archive holds under a name.
pub(crate) enum Content<'a> {
    Bytes(&'a mut dyn Read),
    /// The same as an earlier entry, of this name.
    HardLink(&'a str),
}

/// Takes a file's path in the archive (a lone compressed file has none) and its content.
pub(crate) type Visitor<'a> =
    dyn FnMut(Option<&str>, Content<'_>) -> Result<ControlFlow<()>, Failure> + 'a;

/// Calls `visit` on each file until it returns `Break`. Symbolic links and folders are skipped.
pub(crate) fn for_each_file(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let unusable = |cause: io::Error| Failure::Source(cause.to_string());
    let (mut file, bytes) = open_regular(path).map_err(unusable)?;
    let head = read_head(&mut file).map_err(unusable)?;
    file.rewind().map_err(unusable)?;
    let file = BufReader::new(file);

    let (format, outcome) = if is_tar(&head) {
        ("tar".into(), read_tar(file, visit))
    } else if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
        ("zip".into(), read_zip(file, visit))
    } else if let Some(format) = Format::of(&head) {
        (format.to_string(), read_compressed(file, visit))
    } else {
        let found = describe(&head);
        let cause =
            format!("expected a zip, a tar or a compressed file, got {bytes} bytes: {found}");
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
pub(crate) fn unreadable(error: io::Error) -> Failure {
    if !error.get_ref().is_some_and(|inner| inner.is::<ltcb_codec::Error>()) {
        return damaged(error);
    }
    match cause_of(error) {
        ltcb_codec::Error::Damaged(cause) => damaged(cause),
        cause => Failure::Source(format!("that cannot be read ({cause})")),
    }
}

fn damaged(cause: impl Display) -> Failure {
    Failure::Source(format!("that is cut off or damaged ({cause})"))
}

/// The error for what may be sound, but is not read.
fn unread(cause: impl ToString) -> io::Error {
    io::Error::other(ltcb_codec::Error::failed(cause))
}

fn zip_error(error: ZipError) -> io::Error {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            unread(error)
        }
        _ => error.into(),
    }
}

fn too_many_entries() -> Failure {
    Failure::Source(format!("that is over the limit of {MAX_ENTRIES} entries"))
}

fn read_zip(file: impl Read + Seek, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let mut zip = zip::ZipArchive::new(file).map_err(zip_error).map_err(unreadable)?;
    if zip.len() > MAX_ENTRIES {
        return Err(too_many_entries());
    }
    for index in 0..zip.len() {
        let Some(Ok(name)) = zip.name_for_index(index) else { continue };
        // Some Windows tools write backslashes.
        let name = name.replace('\\', "/");
        let flow = match open_in_zip(&mut zip, index) {
            Ok(Some(mut entry)) => visit(Some(&name), Content::Bytes(&mut entry))?,
            Ok(None) => continue,
            // Encryption or an unknown method matters only if this entry is wanted.
            Err(cause) => visit(Some(&name), Content::Bytes(&mut FailingReader(Some(cause))))?,
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(())
}

/// None if the entry is no regular file.
fn open_in_zip<'a>(
    zip: &'a mut zip::ZipArchive<impl Read + Seek>,
    index: usize,
) -> io::Result<Option<Box<dyn Read + 'a>>> {
    let entry = zip.by_index_raw(index)?;
    let (method, bytes) = (entry.compression(), entry.size());
    if !entry.is_file() {
        return Ok(None);
    } else if entry.encrypted() {
        return Err(unread("it is encrypted"));
    }
    drop(entry);
    let entry: Box<dyn Read> = match method {
        CompressionMethod::BZIP2 | CompressionMethod::XZ | CompressionMethod::ZSTD => {
            Box::new(Reader::new(zip.by_index_raw(index)?)?)
        }
        CompressionMethod::LZMA => {
            // A version and a length come first, and then a `.lzma` header that lacks the size.
            let (mut raw, mut header) = (zip.by_index_raw(index)?, [0; 9]);
            raw.read_exact(&mut header)?;
            // A larger window does no harm, and the reader knows the format by a usual size.
            let window = u32::from_le_bytes([header[5], header[6], header[7], header[8]]);
            let window = window.checked_next_power_of_two().unwrap_or(u32::MAX);
            let header = [&header[4..5], &window.to_le_bytes(), &bytes.to_le_bytes()].concat();
            Box::new(Reader::new(io::Cursor::new(header).chain(raw))?)
        }
        _ => Box::new(zip.by_index(index).map_err(zip_error)?),
    };
    Ok(Some(entry))
}

fn read_compressed(file: impl Read, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let mut inner = Reader::new(file).map_err(unreadable)?;
    let head = read_head(&mut inner).map_err(unreadable)?;
    let mut whole = head.as_slice().chain(inner);
    if is_tar(&head) {
        read_tar(whole, visit)
    } else {
        visit(None, Content::Bytes(&mut whole)).map(drop)
    }
}

fn read_tar(stream: impl Read, visit: &mut Visitor<'_>) -> Result<(), Failure> {
    let bytes_left = Cell::new(MAX_TAR_HEADER_BYTES);
    let mut tar = tar::Archive::new(LimitedReader { stream, bytes_left: &bytes_left });
    for (index, entry) in tar.entries().map_err(unreadable)?.enumerate() {
        if index == MAX_ENTRIES {
            return Err(too_many_entries());
        }
        let mut entry = entry.map_err(unreadable)?;
        bytes_left.set(u64::MAX);
        let kind = entry.header().entry_type();
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let flow = if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
            match Sparse::of(&mut entry).map_err(unreadable)? {
                None => visit(Some(&name), Content::Bytes(&mut entry))?,
                Some(mut sparse) => {
                    let name = sparse.name.take().unwrap_or(name);
                    let mut whole = sparse.expand(&mut entry).map_err(unreadable)?;
                    visit(Some(&name), Content::Bytes(&mut whole))?
                }
            }
        } else if let Some(target) = entry.link_name_bytes().filter(|_| kind.is_hard_link()) {
            visit(Some(&name), Content::HardLink(&String::from_utf8_lossy(&target)))?
        } else {
            ControlFlow::Continue(())
        };
        if flow.is_break() {
            break;
        }
        // What is left of this entry is skipped on the way to the next header.
        bytes_left.set(MAX_TAR_HEADER_BYTES.saturating_add(entry.size()));
        if !kind.is_gnu_sparse() {
            io::copy(&mut entry, &mut io::sink()).map_err(unreadable)?;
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
        self.bytes_left.set(left.ok_or_else(|| unread("a header is over 1 MiB long"))?);
        Ok(count)
    }
}

/// A stream whose first read fails with this error.
struct FailingReader(Option<io::Error>);

impl Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.take().unwrap_or_else(|| io::ErrorKind::Other.into()))
    }
}
