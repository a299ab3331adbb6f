//! A finished download, and the file within it if the server encoded that.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use ltcb_files::Temporary;

use crate::Error;
use crate::compressed::Reader;
use crate::error::Failure;
use ltcb_files::pipe::Chunks;

/// How a download came about.
#[derive(Debug, Default)]
pub(crate) struct Downloaded {
    /// Whether it is pieced together from more than one response.
    pub resumed: bool,
    /// The response's `Content-Encoding`, which we asked it not to have.
    pub encoding: Option<String>,
}

/// Undoes the `encoding` of the download at `path`, into a file of at most `limit` bytes beside it.
pub(crate) fn decode(path: &Path, encoding: &str, limit: u64) -> Result<Temporary, Failure> {
    let failed = |cause: &dyn std::fmt::Display| {
        Failure::Source(format!("sent it with Content-Encoding: {encoding}: {cause}"))
    };
    let reader = File::open(path).and_then(Reader::new).map_err(|cause| failed(&cause))?;
    if reader.format().is_none() {
        return Err(failed(&"ltcb cannot undo that"));
    }
    let decoded = path.with_extension("decoded");
    let create = || Ok((File::create(&decoded)?, decoded.clone()));
    let (mut file, temporary) = Temporary::make(create).map_err(Error::writing(&decoded))?;
    let (mut chunks, mut room) = (Chunks::new(reader.take(limit.saturating_add(1))), limit);
    while let Some(chunk) = chunks.read().map_err(|cause| failed(&cause))? {
        let over = || failed(&format_args!("it holds more than the limit of {limit} bytes"));
        room = room.checked_sub(chunk.len() as u64).ok_or_else(over)?;
        file.write_all(chunk).map_err(Error::writing(&decoded))?;
    }
    Ok(temporary)
}
