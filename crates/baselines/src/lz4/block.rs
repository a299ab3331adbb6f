//! One bare LZ4 block, which holds neither its original's length nor a mark at its end.

#![expect(unsafe_code, reason = "the safe block API needs zeroed output and keeps no state")]

use std::ffi::{c_char, c_int, c_void};
use std::sync::Arc;

use ltcb_codec::{Codec, Error, Result, check_input, check_limit};
use lz4::liblz4::{LZ4_compress_default, LZ4_compress_fast, LZ4_compressBound};

use super::dictionary::{self, FIRST_HC_LEVEL, acceleration, new_state};
use crate::context::{Handle, Kept};
use crate::{room, stream};

/// `LZ4_MAX_INPUT_SIZE` in lz4.h.
pub(crate) const MAX_INPUT: usize = 0x7e00_0000;
/// The length that a token's match field of zero stands for.
const MIN_MATCH: u64 = 4;

// In lz4.h and lz4hc.h and in the linked library, but not in its bindings.
unsafe extern "C" {
    fn LZ4_decompress_safe_usingDict(
        source: *const c_char,
        destination: *mut c_char,
        size: c_int,
        capacity: c_int,
        dictionary: *const c_char,
        dictionary_size: c_int,
    ) -> c_int;
    fn LZ4_compress_HC_extStateHC_fastReset(
        state: *mut c_void,
        source: *const c_char,
        destination: *mut c_char,
        size: c_int,
        capacity: c_int,
        level: c_int,
    ) -> c_int;
}

pub(super) struct Block {
    level: i32,
    dictionary: Option<Arc<[u8]>>,
    state: Kept<Handle<c_void>>,
    with_dictionary: Kept<dictionary::Encoder>,
}

impl Block {
    pub(super) fn new(level: i32, dictionary: Option<Arc<[u8]>>) -> Self {
        Self { level, dictionary, state: Kept::new(), with_dictionary: Kept::new() }
    }

    /// `compress` has the arguments and the result of `LZ4_compress_default`.
    fn write(
        input: &[u8],
        output: &mut Vec<u8>,
        compress: impl FnOnce(*const c_char, *mut c_char, c_int, c_int) -> c_int,
    ) -> Result<()> {
        check_input(input, MAX_INPUT as u64)?;
        let size = input.len() as c_int;
        // SAFETY: it is only arithmetic.
        let bound = unsafe { LZ4_compressBound(size) };
        room::append(output, bound as usize, |room| {
            match compress(input.as_ptr().cast(), room.as_mut_ptr().cast(), size, bound) {
                ..=0 => Err(Error::failed("liblz4 could not compress the block")),
                written => Ok(written as usize),
            }
        })
    }
}

impl Codec for Block {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let level = self.level;
        // From level 10, LZ4HC subtracts from the input's end, which wraps around for the dangling
        // address of an empty slice. Every level writes the same byte for no input.
        if input.is_empty() || (self.dictionary.is_none() && level < FIRST_HC_LEVEL) {
            // SAFETY: both buffers are live and of the sizes given. The table is on the stack.
            return Self::write(input, output, |from, to, size, bound| unsafe {
                match level {
                    0.. => LZ4_compress_default(from, to, size, bound),
                    _ => LZ4_compress_fast(from, to, size, bound, acceleration(level)),
                }
            });
        }
        let Some(bytes) = &self.dictionary else {
            let create = || new_state(level);
            return self.state.with(create, |state| {
                // SAFETY: the state is initialised, and both buffers are live and of the sizes given.
                Self::write(input, output, |from, to, size, bound| unsafe {
                    LZ4_compress_HC_extStateHC_fastReset(state.get(), from, to, size, bound, level)
                })
            });
        };
        let create = || dictionary::Encoder::new(level, bytes.clone());
        self.with_dictionary.with(create, |encoder| {
            // SAFETY: both buffers are live and of the sizes given.
            Self::write(input, output, |from, to, size, bound| unsafe {
                encoder.compress(from, to, size, bound)
            })
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let dictionary = self.dictionary.as_deref().unwrap_or_default();
        if append(input, dictionary, output, MAX_INPUT).is_some() {
            return stream::check_declared(output.len() as u64, limit);
        }
        // The library fails alike for damage and for lack of room.
        let invalid = || Error::damaged("it is not a valid LZ4 block");
        let length = original_length(input).ok_or_else(Error::cut_off)?;
        let length = check_limit(length, limit)?;
        if length > MAX_INPUT {
            return Err(invalid());
        }
        output.try_reserve_exact(length)?;
        append(input, dictionary, output, length).ok_or_else(invalid)
    }

    fn input_limit(&self) -> u64 {
        MAX_INPUT as u64
    }
}

/// Decodes a block into `output`'s spare capacity. `None` if it is damaged, does not fit, or
/// decodes to over `most` bytes.
pub(super) fn append(
    block: &[u8],
    dictionary: &[u8],
    output: &mut Vec<u8>,
    most: usize,
) -> Option<()> {
    let spare = output.spare_capacity_mut();
    let size = c_int::try_from(block.len()).ok()?;
    let room = c_int::try_from(spare.len().min(most)).ok()?;
    // SAFETY: the buffers are live and of the sizes given, and the library stays inside them on
    // any input. Unless the result is negative, it is how many bytes were written.
    unsafe {
        let (from, to) = (block.as_ptr().cast(), spare.as_mut_ptr().cast());
        let (known, known_size) = (dictionary.as_ptr().cast(), dictionary.len() as c_int);
        let written = LZ4_decompress_safe_usingDict(from, to, size, room, known, known_size);
        let written = usize::try_from(written).ok()?;
        output.set_len(output.len() + written);
    }
    Some(())
}

/// Adds up the lengths of a block's literals and matches. `None` if it stops inside a sequence.
fn original_length(mut block: &[u8]) -> Option<u64> {
    let mut total = 0;
    loop {
        let token = *block.split_off_first()?;
        let literals = read_length(token >> 4, &mut block)?;
        block = block.get(usize::try_from(literals).ok()?..)?;
        total += literals;
        // The last sequence has no match.
        if block.is_empty() {
            return Some(total);
        }
        let _offset = block.split_off(..2)?;
        total += MIN_MATCH + read_length(token & 15, &mut block)?;
    }
}

/// A token's field of 15 is followed by bytes to add to it, up to the first that is not 255.
fn read_length(field: u8, block: &mut &[u8]) -> Option<u64> {
    let (mut length, mut continues) = (u64::from(field), field == 15);
    while continues {
        let byte = *block.split_off_first()?;
        length += u64::from(byte);
        continues = byte == 255;
    }
    Some(length)
}
