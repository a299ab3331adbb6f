//! Sparse files in a pax archive, in GNU tar's formats 0.0, 0.1 and 1.0. The `tar` crate expands
//! only those of GNU's own archive format.

use std::io::{self, Read};
use std::ops::Range;
use std::vec;

const BLOCK_BYTES: usize = 512;
/// Bounds a map in the entry's data, which is held in memory.
const MAX_MAP_BYTES: usize = 64 << 20;

/// What an entry's pax header says of it.
#[derive(Default)]
pub(crate) struct Sparse {
    /// The entry itself may have a made-up name.
    pub(crate) name: Option<String>,
    bytes: u64,
    /// The offset and the length of each stored piece, in turn.
    map: Vec<u64>,
    has_map_in_data: bool,
}

impl Sparse {
    /// None if the entry is not sparse.
    pub(crate) fn of(entry: &mut tar::Entry<'_, impl Read>) -> io::Result<Option<Self>> {
        let mut found = None::<Self>;
        for field in entry.pax_extensions()?.into_iter().flatten().flatten() {
            let Some(key) = field.key_bytes().strip_prefix(b"GNU.sparse.") else { continue };
            let (sparse, value) = (found.get_or_insert_default(), field.value_bytes());
            match key {
                b"name" => sparse.name = Some(String::from_utf8_lossy(value).into_owned()),
                b"size" | b"realsize" => sparse.bytes = number(value)?,
                b"major" => sparse.has_map_in_data = number(value)? > 0,
                b"map" | b"offset" | b"numbytes" => {
                    for text in value.split(|byte| *byte == b',') {
                        sparse.map.push(number(text)?);
                    }
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// The whole file, given the entry's data.
    pub(crate) fn expand(mut self, mut stored: impl Read) -> io::Result<impl Read> {
        if self.has_map_in_data {
            self.map = read_map(&mut stored)?;
        }
        // An empty last piece stands for the hole at the end.
        self.map.extend([self.bytes, 0]);
        let pairs = self.map.as_chunks().0.iter();
        let pieces = Vec::from_iter(pairs.map(|&[at, bytes]| at..at.saturating_add(bytes)));
        if !pieces.is_sorted_by(|earlier, later| earlier.end <= later.start) {
            return Err(bad_map());
        }
        Ok(Expanded { stored, pieces: pieces.into_iter(), piece: 0..0, position: 0 })
    }
}

/// Reads a count and that many pairs, one number to a line, in whole blocks.
fn read_map(stored: &mut impl Read) -> io::Result<Vec<u64>> {
    let (mut numbers, mut line, mut block) = (Vec::new(), Vec::new(), [0; BLOCK_BYTES]);
    for _ in 0..MAX_MAP_BYTES / BLOCK_BYTES {
        stored.read_exact(&mut block)?;
        for byte in block {
            if byte != b'\n' {
                line.push(byte);
                continue;
            }
            numbers.push(number(&line)?);
            line.clear();
            if numbers[0].checked_mul(2) == Some(numbers.len() as u64 - 1) {
                return Ok(numbers.split_off(1));
            }
        }
    }
    Err(io::Error::other(ltcb_codec::Error::failed("a sparse file's map is over 64 MiB long")))
}

fn number(text: &[u8]) -> io::Result<u64> {
    str::from_utf8(text).ok().and_then(|text| text.parse().ok()).ok_or_else(bad_map)
}

fn bad_map() -> io::Error {
    io::Error::other("a sparse file's map is not valid")
}

struct Expanded<R> {
    stored: R,
    pieces: vec::IntoIter<Range<u64>>,
    /// The one that `position` is in or before.
    piece: Range<u64>,
    position: u64,
}

impl<R: Read> Read for Expanded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.position == self.piece.end {
            let Some(next) = self.pieces.next() else { return Ok(0) };
            self.piece = next;
        }
        let bytes = match self.piece.start.saturating_sub(self.position) {
            0 => self.stored.by_ref().take(self.piece.end - self.position).read(buffer)?,
            hole => io::repeat(0).take(hole).read(buffer)?,
        };
        self.position += bytes as u64;
        Ok(bytes)
    }
}
