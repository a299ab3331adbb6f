//! The format that both variants of PPMd are written in.
//!
//! PPMd has no file format of its own that stores the length, so a header goes first:
//!
//! | Field | Form |
//! |---|---|
//! | Format version | One byte, 1 |
//! | Order | One byte |
//! | Memory | A varint: twice the mebibytes if they are whole, else twice the bytes plus one |
//! | Length | A varint |
//!
//! One unbroken range-coded stream follows, with no end marker. The model's memory is
//! [`arena_size`] of these fields.

use std::io::{self, Read, Write};

use ltcb_codec::{Codec, Error, Meter, Params, Result, Stage, check_version, varint};
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder, Ppmd8Decoder, Ppmd8Encoder, RestoreMethod};

use crate::stream::{self, Stream};

#[derive(Clone, Copy)]
pub(super) enum Variant {
    H,
    I(RestoreMethod),
}

/// The library's types for the variants have the same methods, but no common trait.
enum Either<H, I> {
    H(H),
    I(I),
}

type Encoder<W> = Either<Ppmd7Encoder<W>, Ppmd8Encoder<W>>;

const FORMAT_VERSION: u8 = 1;
const MEBIBYTE: u64 = 1 << 20;
/// The decoder needs initialised memory. This much is still in the cache when it is overwritten.
const CHUNK: usize = 1 << 14;

/// `params` has the keys `order` and `mem`.
pub(super) fn build(variant: Variant, params: &Params) -> Result<Stage> {
    let (order, memory) = (params.integer("order")?, params.integer("mem")?);
    Ok(Stage::codec(Ppmd { variant, order, memory }))
}

struct Ppmd {
    variant: Variant,
    order: u8,
    memory: u32,
}

impl Ppmd {
    fn encoder<W: Write>(&self, to: W, length: u64) -> Result<Encoder<W>> {
        let arena = arena_size(self.order, self.memory, length);
        let encoder = match self.variant {
            Variant::H => Ppmd7Encoder::new(to, self.order.into(), arena).map(Either::H),
            Variant::I(how) => Ppmd8Encoder::new(to, self.order.into(), arena, how).map(Either::I),
        };
        encoder.map_err(to_codec_error)
    }
}

impl Codec for Ppmd {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.extend([FORMAT_VERSION, self.order]);
        varint::write(output, pack_memory(self.memory));
        varint::write(output, input.len() as u64);
        let written = match self.encoder(Appender(output), input.len() as u64)? {
            Either::H(mut it) => it.write_all(input).and_then(|()| it.finish(false)),
            Either::I(mut it) => it.write_all(input).and_then(|()| it.finish(false)),
        };
        written.map(drop).map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => Error::OutOfMemory,
            _ => Error::failed(error),
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let mut decoder = Decoder::new(self.variant, input, limit)?;
        stream::expect_size(output, decoder.remaining, limit)?;
        stream::run(&mut decoder, input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        stream::run_to(&mut Decoder::new(self.variant, input, limit)?, input, output, limit)
    }

    fn meter(&self, input_bytes: u64) -> Result<Option<Box<dyn Meter>>> {
        Ok(Some(Box::new(self.encoder(Counter(0), input_bytes)?)))
    }
}

impl Meter for Encoder<Counter> {
    fn feed(&mut self, piece: &[u8]) -> Result<u64> {
        match self {
            Self::H(it) => it.write_all(piece).map(|()| it.get_ref().0).map_err(Error::failed),
            Self::I(it) => it.write_all(piece).map(|()| it.get_ref().0).map_err(Error::failed),
        }
    }
}

/// Counts bytes and drops them.
struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The memory to give the library: `memory`, or less if `length` bytes could not fill that.
///
/// The library zeroes all that it is given, which would dominate the time and the peak memory of a
/// small file. A context takes 12 bytes once it has occurred twice, so a byte adds at most 6 for each
/// order, in the seven eighths of the arena that hold contexts. The rest covers symbol counts. A
/// model that never fills codes the same in any arena.
fn arena_size(order: u8, memory: u32, length: u64) -> u32 {
    let enough = length.saturating_mul(7 * u64::from(order) + 32).saturating_add(1 << 16);
    enough.min(memory.into()) as u32
}

fn pack_memory(bytes: u32) -> u64 {
    let bytes = u64::from(bytes);
    if bytes.is_multiple_of(MEBIBYTE) { 2 * (bytes / MEBIBYTE) } else { 2 * bytes + 1 }
}

fn unpack_memory(field: u64) -> Option<u32> {
    let unit = if field.is_multiple_of(2) { MEBIBYTE } else { 1 };
    (field / 2).checked_mul(unit)?.try_into().ok()
}

/// Appends to a vector, and fails instead of ending the process when memory runs out.
struct Appender<'a>(&'a mut Vec<u8>);

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Decoder<'a> {
    /// Reads from its own view of the input.
    model: Either<Ppmd7Decoder<&'a [u8]>, Ppmd8Decoder<&'a [u8]>>,
    /// How many bytes are still to be decoded.
    remaining: u64,
}

impl<'a> Decoder<'a> {
    fn new(variant: Variant, mut input: &'a [u8], limit: u64) -> Result<Self> {
        check_version(*input.split_off_first().ok_or_else(Error::cut_off)?, FORMAT_VERSION)?;
        let order = *input.split_off_first().ok_or_else(Error::cut_off)?;
        let memory = unpack_memory(varint::read(&mut input)?).ok_or_else(bad_header)?;
        let remaining = varint::read(&mut input)?;
        stream::check_declared(remaining, limit)?;
        let arena = arena_size(order, memory, remaining);
        let model = match variant {
            Variant::H => Ppmd7Decoder::new(input, order.into(), arena).map(Either::H),
            Variant::I(how) => Ppmd8Decoder::new(input, order.into(), arena, how).map(Either::I),
        };
        Ok(Self { model: model.map_err(to_codec_error)?, remaining })
    }
}

impl Stream for Decoder<'_> {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let invalid = || Error::damaged("the PPMd stream does not decode");
        let start = output.len();
        let count = self.remaining.min(stream::room(output).min(CHUNK) as u64);
        output.resize(start + count as usize, 0);
        let room = &mut output[start..];
        let (read, unread_bytes, is_finished) = match &mut self.model {
            Either::H(it) => (it.read_exact(room), it.get_ref().len(), it.is_finished_ok()),
            Either::I(it) => (it.read_exact(room), it.get_ref().len(), it.is_finished_ok()),
        };
        read.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::cut_off(),
            _ => invalid(),
        })?;
        self.remaining -= count;
        *input = &input[input.len() - unread_bytes..];
        match self.remaining {
            0 if !is_finished => Err(invalid()),
            remaining => Ok(remaining == 0),
        }
    }
}

fn bad_header() -> Error {
    Error::damaged("the PPMd header is not valid")
}

fn to_codec_error(error: ppmd_rust::Error) -> Error {
    match error {
        ppmd_rust::Error::MemoryAllocation => Error::OutOfMemory,
        ppmd_rust::Error::IoError(_) => Error::cut_off(),
        _ => bad_header(),
    }
}
