//! Drives a library's streaming interface over a whole input, into a vector or a writer.

use std::io::Write;

use ltcb_codec::{Error, Result, check_limit};

/// The most bytes to offer in one call to a library that counts in 32 bits.
const MAX_PIECE: usize = 1 << 30;
/// The least by which a full vector grows, unless it is for a small input's compressed form.
const MIN_GROWTH: usize = 1 << 16;
/// How much goes to a writer at a time.
const WRITE_BUFFER: usize = 1 << 18;
/// The size of the side buffer that shows whether a full vector has to grow.
const PROBE: usize = 64;

/// An encoder or a decoder, part of the way through its input.
pub(crate) trait Stream {
    /// Moves `input` past what it reads, and appends to `output` within its spare capacity, of
    /// which there is some. Returns whether a member (a frame, in some formats) has ended.
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool>;

    /// Gets ready for a member that follows the one that ended, if the format allows that.
    fn next_member(&mut self) -> Result<()> {
        Err(trailing_bytes())
    }
}

/// The start of `input` that a 32-bit count can hold, and whether that is all of it.
pub(crate) fn piece(input: &[u8]) -> (&[u8], bool) {
    (&input[..input.len().min(MAX_PIECE)], input.len() <= MAX_PIECE)
}

/// How much of `output`'s spare capacity a 32-bit count can hold.
pub(crate) fn room(output: &Vec<u8>) -> usize {
    (output.capacity() - output.len()).min(MAX_PIECE)
}

pub(crate) fn trailing_bytes() -> Error {
    Error::damaged("other bytes follow its end")
}

/// Refuses a declared size that is over `limit`. It need not fit in memory.
pub(crate) fn check_declared(declared: u64, limit: u64) -> Result<()> {
    if declared > limit { Err(Error::OutputTooLarge { limit }) } else { Ok(()) }
}

/// Refuses a declared size that is over `limit`, and otherwise makes room for it if it can.
pub(crate) fn expect_size(output: &mut Vec<u8>, declared: u64, limit: u64) -> Result<()> {
    // The size may be damaged, so only decoding can tell whether the memory is really needed.
    let _ = output.try_reserve_exact(check_limit(declared, limit)?);
    Ok(())
}

/// Runs an encoder to the end. `output` grows only when bytes need the room.
pub(crate) fn encode(encoder: &mut impl Stream, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    // The probe's size also covers the formats' headers.
    let min_growth = (input.len() + PROBE).min(MIN_GROWTH);
    fill(encoder, input, output, u64::MAX, min_growth)
}

/// Runs a decoder to the end. `output` grows only when bytes need the room, and never past `limit`.
pub(crate) fn run(
    decoder: &mut impl Stream,
    input: &[u8],
    output: &mut Vec<u8>,
    limit: u64,
) -> Result<()> {
    fill(decoder, input, output, limit, MIN_GROWTH)
}

fn fill(
    stream: &mut impl Stream,
    mut input: &[u8],
    output: &mut Vec<u8>,
    limit: u64,
    min_growth: usize,
) -> Result<()> {
    let mut done = false;
    while !done {
        if output.len() < output.capacity() {
            done = advance(stream, &mut input, output)?;
            check_limit(output.len() as u64, limit)?;
        } else {
            // A vector that fits exactly is full while a checksum is still to be read.
            let mut probe = Vec::with_capacity(PROBE);
            done = advance(stream, &mut input, &mut probe)?;
            if !probe.is_empty() {
                check_limit((output.len() + probe.len()) as u64, limit)?;
                let allowed = usize::try_from(limit).unwrap_or(usize::MAX) - output.len();
                output.try_reserve_exact(output.len().max(min_growth).min(allowed))?;
                output.extend_from_slice(&probe);
            }
        }
    }
    Ok(())
}

/// Runs `stream` to the end, and writes at most `limit` bytes.
pub(crate) fn run_to(
    stream: &mut impl Stream,
    mut input: &[u8],
    output: &mut dyn Write,
    limit: u64,
) -> Result<()> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(WRITE_BUFFER)?;
    let mut total = 0;
    let mut done = false;
    while !done {
        buffer.clear();
        done = advance(stream, &mut input, &mut buffer)?;
        total += buffer.len() as u64;
        check_declared(total, limit)?;
        output.write_all(&buffer)?;
    }
    Ok(())
}

/// Takes one step, and returns whether the last member has ended.
fn advance(stream: &mut impl Stream, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
    let before = (input.len(), output.len());
    match stream.step(input, output)? {
        true if input.is_empty() => Ok(true),
        true => stream.next_member().map(|()| false),
        false if (input.len(), output.len()) == before => Err(Error::cut_off()),
        false => Ok(false),
    }
}
