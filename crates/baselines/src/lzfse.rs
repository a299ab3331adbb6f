//! LZFSE, through Apple's reference library.

#![expect(unsafe_code, reason = "the safe crate keeps no scratch memory between calls")]

use ltcb_codec::{Codec, Error, Family, Result, Stage, check_input};

use crate::context::Kept;
use crate::{room, stream};

pub(crate) const FAMILY: Family = Family::new(
    "lzfse",
    "Apple's LZ77 with FSE codes; LZVN under 4K",
    || "lzfse-sys 2.0.0, -Os -DNDEBUG".into(),
    |_| Ok(Stage::codec(Lzfse { encoder: Kept::new(), decoder: Kept::new() })),
)
.with_magic(b"bvx")
.with_extension("lzfse")
.contained_by_default();

// In lzfse.h, and in the library that build.rs compiles.
unsafe extern "C" {
    fn lzfse_encode_scratch_size() -> usize;
    fn lzfse_decode_scratch_size() -> usize;
    fn lzfse_encode_buffer(
        to: *mut u8,
        room: usize,
        from: *const u8,
        size: usize,
        scratch: *mut u64,
    ) -> usize;
    fn lzfse_decode_buffer(
        to: *mut u8,
        room: usize,
        from: *const u8,
        size: usize,
        scratch: *mut u64,
    ) -> usize;
}

/// The library stores a larger input uncompressed, or not at all.
const MAX_INPUT: u64 = i32::MAX as u64 - 1;
/// A stored block's header, and the end mark.
const MAX_OVERHEAD: usize = 12;

/// Scratch memory, in words so that it is aligned.
type Scratch = Vec<u64>;

fn scratch(bytes: usize) -> Result<Scratch> {
    let mut words = Vec::new();
    words.try_reserve_exact(bytes.div_ceil(8))?;
    Ok(words)
}

struct Lzfse {
    encoder: Kept<Scratch>,
    decoder: Kept<Scratch>,
}

impl Codec for Lzfse {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_input(input, MAX_INPUT)?;
        // SAFETY: it returns a constant.
        let create = || scratch(unsafe { lzfse_encode_scratch_size() });
        self.encoder.with(create, |scratch| {
            room::append(output, input.len() + MAX_OVERHEAD, |room| {
                let (to, from, scratch) = (room.as_mut_ptr(), input.as_ptr(), scratch.as_mut_ptr());
                // SAFETY: all three are live, and of the sizes given or asked for.
                match unsafe { lzfse_encode_buffer(to, room.len(), from, input.len(), scratch) } {
                    0 => Err(Error::failed("lzfse could not compress it")),
                    written => Ok(written),
                }
            })
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        // The library does not tell an output that is just full from one that is too small.
        let length = original_length(input)?;
        // SAFETY: it returns a constant.
        let create = || scratch(unsafe { lzfse_decode_scratch_size() });
        self.decoder.with(create, |scratch| {
            room::decode_declared(output, length, limit, |room| {
                // On damaged data, the library may copy bytes that it has not written.
                room.fill(0);
                let (to, from, scratch) = (room.as_mut_ptr(), input.as_ptr(), scratch.as_mut_ptr());
                // SAFETY: all three are live, and of the sizes given or asked for.
                Ok(unsafe { lzfse_decode_buffer(to, room.len(), from, input.len(), scratch) })
            })
        })
    }

    fn input_limit(&self) -> u64 {
        MAX_INPUT
    }
}

/// Adds up the lengths in the blocks' headers.
fn original_length(mut input: &[u8]) -> Result<u64> {
    let mut total = 0;
    loop {
        let field = |offset: usize, bytes: usize| {
            let field = input.get(offset..offset + bytes).ok_or_else(Error::cut_off)?;
            Ok::<_, Error>(field.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte)))
        };
        let twenty_bits = |word: u64, from: u32| word >> from & 0xf_ffff;
        let block_bytes = match input.first_chunk().ok_or_else(Error::cut_off)? {
            b"bvx$" if input.len() == 4 => return Ok(total),
            b"bvx$" => return Err(stream::trailing_bytes()),
            b"bvx-" => 8 + field(4, 4)?,
            b"bvxn" => 12 + field(8, 4)?,
            // The header's own size, the literals' and the matches'.
            b"bvx2" => {
                field(24, 4)?.max(32)
                    + twenty_bits(field(8, 8)?, 20)
                    + twenty_bits(field(16, 8)?, 40)
            }
            _ => return Err(Error::damaged("an LZFSE block has no valid header")),
        };
        total += field(4, 4)?;
        let rest = usize::try_from(block_bytes).ok().and_then(|bytes| input.get(bytes..));
        input = rest.ok_or_else(Error::cut_off)?;
    }
}
