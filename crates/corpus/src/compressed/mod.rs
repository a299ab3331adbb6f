//! The one reader of compressed files, for corpora, dumps and `ltcb decompress`.
//!
//! It holds a few buffers and the format's window, and accepts what the format's own tool accepts.

mod format;
mod lz4;
mod source;
mod stream;

use std::io::{self, Read};

pub use format::{Format, name_of_unread_format};
pub use source::cause_of;
use source::{Source, damaged};
use stream::Stream;

/// Decompresses its input, or passes it through if it is in no [`Format`].
///
/// [`cause_of`] explains its errors.
pub struct Reader<'a> {
    state: State<'a>,
    format: Option<Format>,
    declared_bytes: Option<u64>,
    has_ignored_bytes: bool,
}

enum State<'a> {
    Plain(Source<'a>),
    /// At the start of a stream.
    Before(Format, Source<'a>),
    Within(Box<Stream<'a>>),
    Ended,
    Failed,
}

impl<'a> Reader<'a> {
    /// Reads the first bytes of `input`, which needs no buffer of its own.
    pub fn new(input: impl Read + 'a) -> io::Result<Self> {
        let mut source = Source::new(input);
        let head = source.peek(Format::HEAD_BYTES)?;
        let format = Format::of(head);
        let declared_bytes = format.and_then(|format| format.declared_bytes(head));
        let state = match format {
            Some(format) => State::Before(format, source),
            None => State::Plain(source),
        };
        Ok(Self { state, format, declared_bytes, has_ignored_bytes: false })
    }

    /// The format of the first stream.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The size that the first stream declares, if it does.
    pub fn declared_bytes(&self) -> Option<u64> {
        self.declared_bytes
    }

    /// What the user should hear, once it has been read to its end.
    pub fn warning(&self) -> Option<String> {
        let format = self.format.filter(|_| self.has_ignored_bytes)?;
        Some(format!(
            "other bytes follow the {format} data, and are ignored as {format} ignores them"
        ))
    }

    fn after_stream(&mut self, mut source: Source<'a>) -> io::Result<State<'a>> {
        let Some(first) = self.format else { return Ok(State::Ended) };
        let trailing = || damaged("other bytes follow its end");
        // Tapes pad a file with zeros, and xz has a rule for them.
        let may_be_padded = matches!(first, Format::Gzip | Format::Pack | Format::Xz);
        let zeros = if may_be_padded { source.skip_zeros()? } else { 0 };
        if first == Format::Xz && zeros % 4 != 0 {
            return Err(trailing());
        }
        let head = source.peek(Format::HEAD_BYTES)?;
        let may_go_on =
            |next: &Format| first.goes_on_with(*next) && (zeros == 0 || first == Format::Xz);
        if let Some(next) = Format::of(head).filter(may_go_on) {
            return Ok(State::Before(next, source));
        }
        // The start of another stream, even a cut or damaged one, is never taken for other bytes.
        let magic: &[u8] = match first {
            _ if head.is_empty() => return Ok(State::Ended),
            Format::Bzip2 => b"BZh",
            Format::Lzip => b"LZIP",
            Format::Lz4 | Format::LegacyLz4 if head.len() >= 4 => b"\x04\x22\x4d\x18",
            _ => return Err(trailing()),
        };
        if head.iter().zip(magic).all(|(found, expected)| found == expected) {
            return Err(damaged("its last stream is cut off, or has a damaged header"));
        }
        self.has_ignored_bytes = true;
        Ok(State::Ended)
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if let State::Plain(source) = &mut self.state {
            return source.read(output);
        }
        let mut bytes = 0;
        while bytes == 0 && !output.is_empty() {
            self.state = match std::mem::replace(&mut self.state, State::Failed) {
                State::Before(format, source) => {
                    State::Within(Box::new(Stream::new(format, source)?))
                }
                State::Within(mut stream) => {
                    bytes = stream.read(output)?;
                    if bytes > 0 {
                        State::Within(stream)
                    } else {
                        self.after_stream(stream.finish()?)?
                    }
                }
                State::Failed => return Err(io::Error::other("an earlier read has failed")),
                ended => {
                    self.state = ended;
                    break;
                }
            };
        }
        Ok(bytes)
    }
}
