//! One stream of a file, which gzip calls a member and zstd a frame. It reads nothing past its end.

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Write};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::{Error as LzmaError, Stream as Lzma};
use ltcb_classics::{Uncompress, Unpack};
use ltcb_codec::Error;

use super::format::Format;
use super::lz4::{Lz4Frame, legacy_decoder};
use super::source::{Source, carrying, cut_off, damaged};

/// What `zstd --long=31` writes.
const MAX_ZSTD_WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// How much a .Z or .z file is asked for at a time.
const MIN_OUTPUT_BYTES: usize = 16 << 10;
/// How much of a .Z file is decoded at a time. Two bytes can stand for 64K.
const PIECE_BYTES: usize = 128;
/// More than the header and the tree of a .z file can take.
const MAX_HEADER_BYTES: usize = 1024;

/// Appends to an empty vector, and leaves it empty only at the end.
type Decode = Box<dyn FnMut(&mut Source<'_>, &mut Vec<u8>) -> io::Result<()>>;

pub(super) enum Stream<'a> {
    Bzip2(BzDecoder<Source<'a>>),
    Gzip(GzDecoder<Source<'a>>),
    Lz4(lz4::Decoder<Lz4Frame<'a>>),
    Lzma(XzDecoder<Source<'a>>),
    Zstd(zstd::Decoder<'static, Source<'a>>),
    InPieces(Source<'a>, Decode, Cursor<Vec<u8>>),
}

impl<'a> Stream<'a> {
    pub(super) fn new(format: Format, mut source: Source<'a>) -> io::Result<Self> {
        if format.needs_dictionary(source.peek(Format::HEAD_BYTES)?) {
            let cause = format!("it is {format} data that needs the dictionary it was made with");
            return Err(carrying(Error::failed(cause)));
        }
        let decode: Decode = match format {
            Format::Bzip2 => return Ok(Self::Bzip2(BzDecoder::new(source))),
            Format::Gzip => return Ok(Self::Gzip(GzDecoder::new(source))),
            Format::Lz4 => return Ok(Self::Lz4(lz4::Decoder::new(Lz4Frame::new(source)?)?)),
            Format::Lzip | Format::Lzma | Format::Xz => {
                let stream = match format {
                    Format::Xz => Lzma::new_stream_decoder(u64::MAX, 0),
                    Format::Lzip => Lzma::new_lzip_decoder(u64::MAX, 0),
                    _ => Lzma::new_lzma_decoder(u64::MAX),
                };
                let stream = stream.map_err(|error| explain(error.into()))?;
                return Ok(Self::Lzma(XzDecoder::new_stream(source, stream)));
            }
            Format::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
                decoder.window_log_max(MAX_ZSTD_WINDOW_BITS)?;
                return Ok(Self::Zstd(decoder));
            }
            Format::Compress => uncompress(&mut source)?,
            Format::LegacyLz4 => {
                source.take_array::<4>()?;
                Box::new(legacy_decoder())
            }
            Format::Pack => unpack(&mut source)?,
            Format::Skippable => {
                let [_, _, _, _, length @ ..] = source.take_array::<8>()?;
                let length = u32::from_le_bytes(length).into();
                if io::copy(&mut source.by_ref().take(length), &mut io::sink())? < length {
                    return Err(cut_off());
                }
                Box::new(|_, _| Ok(()))
            }
        };
        Ok(Self::InPieces(source, decode, Cursor::default()))
    }

    /// As [`Read::read`]. `output` is not empty.
    pub(super) fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Bzip2(decoder) => decoder.read(output).map_err(explain),
            Self::Gzip(decoder) => decoder.read(output).map_err(explain),
            Self::Lz4(decoder) => decoder.read(output).map_err(explain_primed),
            Self::Lzma(decoder) => decoder.read(output).map_err(explain),
            Self::Zstd(decoder) => decoder.read(output).map_err(explain_primed),
            Self::InPieces(source, decode, piece) => {
                if piece.position() == piece.get_ref().len() as u64 {
                    piece.set_position(0);
                    piece.get_mut().clear();
                    decode(source, piece.get_mut())?;
                }
                piece.read(output)
            }
        }
    }

    /// What follows it, once a read has given nothing.
    pub(super) fn finish(self) -> io::Result<Source<'a>> {
        Ok(match self {
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Lz4(decoder) => match decoder.finish() {
                (frame, Ok(())) => frame.source,
                (_, Err(_)) => return Err(cut_off()),
            },
            Self::Zstd(decoder) => decoder.finish(),
            Self::Lzma(decoder) => decoder.into_inner(),
            Self::InPieces(source, ..) => source,
        })
    }
}

fn read_header<T>(
    source: &mut Source<'_>,
    read: impl FnOnce(&mut &[u8]) -> ltcb_codec::Result<T>,
) -> io::Result<T> {
    let head = source.peek(MAX_HEADER_BYTES)?;
    let mut rest = head;
    let decoder = read(&mut rest).map_err(carrying)?;
    let used = head.len() - rest.len();
    source.consume(used);
    Ok(decoder)
}

fn uncompress(source: &mut Source<'_>) -> io::Result<Decode> {
    let mut decoder = read_header(source, Uncompress::new)?;
    Ok(Box::new(move |source, output| {
        while output.len() < MIN_OUTPUT_BYTES && !source.peek(1)?.is_empty() {
            let unread = source.peek(PIECE_BYTES + 1)?;
            let (piece, is_last) =
                (&unread[..unread.len().min(PIECE_BYTES)], unread.len() <= PIECE_BYTES);
            let emit = |string: &[u8]| Ok(output.write_all(string)?);
            let used = decoder.decode(piece, is_last, u64::MAX, emit).map_err(carrying)?;
            let used = if is_last { piece.len() } else { used };
            source.consume(used);
        }
        Ok(())
    }))
}

fn unpack(source: &mut Source<'_>) -> io::Result<Decode> {
    let mut decoder = read_header(source, |head| Unpack::new(head, u64::MAX))?;
    Ok(Box::new(move |source, output| {
        let piece = source.peek(3 * MIN_OUTPUT_BYTES + 4)?;
        let used = decoder.decode(piece, MIN_OUTPUT_BYTES, output).map_err(carrying)?;
        source.consume(used);
        Ok(())
    }))
}

fn explain(error: io::Error) -> io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(LzmaError::Mem | LzmaError::MemLimit) => carrying(Error::OutOfMemory),
        Some(LzmaError::Options) => {
            carrying(Error::failed("it uses an option that liblzma does not read"))
        }
        Some(_) => damaged("the stream fails liblzma's checks"),
        None => explain_or(error, damaged),
    }
}

/// For zstd and lz4, whose frames need not say that they were made with a dictionary.
fn explain_primed(error: io::Error) -> io::Error {
    explain_or(error, |text| {
        carrying(Error::failed(format_args!(
            "either it was made with a dictionary that was not given, or it is damaged ({text})"
        )))
    })
}

/// Gives a library's error its cause, unless it came from the input and has one.
fn explain_or(error: io::Error, otherwise: fn(String) -> io::Error) -> io::Error {
    if error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
        return error;
    }
    // libzstd and liblz4 say that they lack memory only in the names of their errors.
    let text = error.to_string();
    match error.kind() {
        ErrorKind::UnexpectedEof => cut_off(),
        ErrorKind::OutOfMemory => carrying(Error::OutOfMemory),
        _ if text.to_lowercase().contains("allocation") => carrying(Error::OutOfMemory),
        _ => otherwise(text),
    }
}
