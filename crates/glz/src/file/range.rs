//! Reads any part of a `.glz` file's original.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use ltcb_codec::{Error, Result};

use super::Member;
use crate::frame;
use crate::seekable::{Head, PIECE_BYTES};
use crate::source::{Source, wrong_length};

/// Reads any part of the original of a `.glz` file. It writes only bytes that a checksum has passed.
///
/// If the file was written with [`Options::seekable`](crate::Options::seekable), the first read in
/// each 128 MiB decodes that part's dictionary, which is then kept. A read then decodes only the
/// pieces of 32 KiB that it touches. In any other file, each read decodes all of each part that it
/// touches.
///
/// ```
/// use ltcb_glz::{Options, RangeReader, compress_file};
///
/// let mut options = Options::default();
/// options.seekable = true;
/// let mut file = Vec::new();
/// compress_file(&b"how much wood would a woodchuck chuck"[..], &mut file, &options)?;
///
/// let mut part = Vec::new();
/// RangeReader::new(std::io::Cursor::new(file))?.read(22..31, &mut part)?;
/// assert_eq!(part, b"woodchuck");
/// # Ok::<(), ltcb_glz::Error>(())
/// ```
pub struct RangeReader<R> {
    file: R,
    members: Vec<Located>,
}

struct Located {
    member: Member,
    /// What it holds of the original.
    original: Range<u64>,
    /// Where its stream starts in the file.
    stream: u64,
    /// Once it is read, with where the pieces start in the file.
    head: Option<(Box<Head>, u64)>,
}

fn seek(file: &mut impl Seek, to: SeekFrom) -> Result<u64> {
    file.seek(to).map_err(Error::of_reading)
}

impl<R: Read + Seek> RangeReader<R> {
    /// Reads the members' headers, from where `file` is to its end.
    pub fn new(mut file: R) -> Result<Self> {
        let (mut members, mut start, mut end) = (Vec::<Located>::new(), 0, 0);
        while let Some(member) = Member::read(&mut file, members.last().map(|last| last.member))? {
            end = seek(&mut file, SeekFrom::Current(member.stream_bytes.into()))?;
            let original = start..start + u64::from(member.original_bytes);
            start = original.end;
            members.push(Located {
                member,
                original,
                stream: end - u64::from(member.stream_bytes),
                head: None,
            });
        }
        if seek(&mut file, SeekFrom::End(0))? < end {
            return Err(Error::cut_off());
        }
        Ok(Self { file, members })
    }

    /// The length of the whole original.
    pub fn original_bytes(&self) -> u64 {
        self.members.last().map_or(0, |last| last.original.end)
    }

    /// Writes the bytes of the original that are in `range`. Any of it that is past the end has none.
    pub fn read(&mut self, range: Range<u64>, mut output: impl Write) -> Result<()> {
        let first = self.members.partition_point(|located| located.original.end <= range.start);
        for located in &mut self.members[first..] {
            let Range { start, end } = located.original;
            if range.end <= start.max(range.start) {
                break;
            } else if start < end {
                let part = (range.start.max(start) - start) as usize
                    ..(range.end.min(end) - start) as usize;
                located.read(&mut self.file, part, &mut output)?;
            }
        }
        Ok(())
    }
}

impl Located {
    fn read(
        &mut self,
        file: &mut (impl Read + Seek),
        part: Range<usize>,
        output: &mut dyn Write,
    ) -> Result<()> {
        if self.head.is_none() {
            seek(file, SeekFrom::Start(self.stream))?;
            let (source, bytes) = (&mut Source(&mut *file), self.member.original_bytes);
            let header = frame::read_header(source, u64::MAX)?;
            if header.bytes != bytes.into() {
                return Err(wrong_length());
            } else if frame::is_seekable(header.version, source.array::<1>()?[0]) {
                let head = Box::new(Head::read(source, bytes as usize)?);
                self.head = Some((head, seek(file, SeekFrom::Current(0))?));
            }
        }
        let Some((head, start)) = &self.head else {
            // Its only checksum comes last, so the part is held back until then.
            let mut held = Vec::new();
            held.try_reserve_exact(part.len())?;
            seek(file, SeekFrom::Start(self.stream))?;
            self.member.decompress(file, &mut Window { part, output: &mut held }, 1)?;
            return Ok(output.write_all(&held)?);
        };
        let pieces = part.start / PIECE_BYTES..part.end.div_ceil(PIECE_BYTES);
        seek(file, SeekFrom::Start(start + head.span(&pieces).start as u64))?;
        let before = pieces.start * PIECE_BYTES;
        let part = part.start - before..part.end - before;
        head.decode(&mut Source(file), pieces, 1, &mut Window { part, output })
    }
}

/// Passes on only this `part` of what is still to be written.
struct Window<'a> {
    part: Range<usize>,
    output: &'a mut dyn Write,
}

impl Write for Window<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let [start, end] = [self.part.start, self.part.end].map(|at| at.min(bytes.len()));
        self.part = self.part.start - start..self.part.end - end;
        self.output.write_all(&bytes[start..end]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
