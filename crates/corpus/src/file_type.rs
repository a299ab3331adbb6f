//! What kind of file something is, from its metadata or its first bytes.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::compressed::name_of_unread_format;

const TAR_BLOCK: usize = 512;

/// Opens a regular file and gives its size. Checks the type first: opening a pipe would block.
pub(crate) fn open_regular(path: &Path) -> io::Result<(File, u64)> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    Ok((File::open(path)?, metadata.len()))
}

/// Reads enough of a stream to recognise its format.
pub(crate) fn read_head(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(TAR_BLOCK as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Old tar files have no magic number, so the test is the header's checksum.
pub(crate) fn is_tar(head: &[u8]) -> bool {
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
    if let Some(name) = name_of_unread_format(head) {
        return format!("{name}, which must be unpacked by hand");
    }
    match head {
        [] => "an empty file".into(),
        _ if is_web_page(head) => format!("an HTML page that starts \"{start}\""),
        _ => format!("something that starts \"{start}\""),
    }
}
