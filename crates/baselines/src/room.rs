//! Output for libraries that take a whole input and a slice to write into.

use std::io::{ErrorKind, Read};
use std::slice;

use ltcb_codec::{Error, Result, check_limit};

use crate::stream::{self, Stream};

/// Compressed data is first given this many times its size to decode into.
const FIRST_RATIO: usize = 4;

/// Lends `room` bytes after the end of `output` to `write`, which returns how many it has written.
///
/// `write` must read no byte that it has not written. Zeroing them first would be timed as the
/// library's work, and takes about as long as the fastest decoders do.
#[expect(unsafe_code, reason = "zeroing the output would be timed")]
pub(crate) fn append(
    output: &mut Vec<u8>,
    room: usize,
    write: impl FnOnce(&mut [u8]) -> Result<usize>,
) -> Result<()> {
    output.try_reserve_exact(room)?;
    // SAFETY: the bytes are allocated and nothing else refers to them. `write` reads only what it
    // has written, and the length grows only over that.
    unsafe {
        let written =
            write(slice::from_raw_parts_mut(output.as_mut_ptr().add(output.len()), room))?;
        output.set_len(output.len() + written.min(room));
    }
    Ok(())
}

/// Decodes data that declares its original's `length`.
pub(crate) fn decode_declared(
    output: &mut Vec<u8>,
    length: u64,
    limit: u64,
    decode: impl FnOnce(&mut [u8]) -> Result<usize>,
) -> Result<()> {
    let length = check_limit(length, limit)?;
    append(output, length, decode)?;
    if output.len() == length {
        Ok(())
    } else {
        Err(Error::damaged("it is shorter than it declares"))
    }
}

/// Decodes data that does not. `decode` returns `None` if it needs more room, and is called again.
pub(crate) fn decode_undeclared(
    output: &mut Vec<u8>,
    input_bytes: usize,
    limit: u64,
    mut decode: impl FnMut(&mut [u8]) -> Result<Option<usize>>,
) -> Result<()> {
    let most = usize::try_from(limit).unwrap_or(usize::MAX);
    let mut room = (output.capacity() - output.len()).min(most);
    loop {
        let mut fits = false;
        append(output, room, |slice| {
            let written = decode(slice)?;
            fits = written.is_some();
            Ok(written.unwrap_or(0))
        })?;
        if fits {
            return Ok(());
        } else if room == most {
            return Err(Error::OutputTooLarge { limit });
        }
        room = room.saturating_mul(2).max(input_bytes.saturating_mul(FIRST_RATIO)).max(1).min(most);
    }
}

/// A decoder that has its own view of the input, as a [`Stream`].
pub(crate) struct Reading<R>(pub(crate) R);

impl<R: Read> Stream for Reading<R> {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let before = output.len();
        append(output, stream::room(output), |slice| {
            self.0.read(slice).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => Error::cut_off(),
                _ => Error::damaged(error),
            })
        })?;
        *input = &[];
        Ok(output.len() == before)
    }
}
