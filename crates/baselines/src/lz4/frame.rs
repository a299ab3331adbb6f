//! LZ4 frames, through liblz4: independent blocks of up to 4M, as the `lz4` tool writes them.

#![expect(unsafe_code, reason = "the safe frame API copies all data through buffers of its own")]

use std::ffi::c_void;
use std::io::Write;
use std::ptr;

use ltcb_codec::{Codec, DecodeOptions, Error, Result};
use lz4::liblz4::{
    self, BlockChecksum, BlockMode, BlockSize, ContentChecksum, FrameType, LZ4F_VERSION,
    LZ4FCompressionContext, LZ4FDecompressionContext, LZ4FFrameInfo, LZ4FPreferences,
};

use super::block::FIRST_HC_LEVEL;
use super::direct::{self, MAGIC};
use crate::context::Kept;
use crate::stream::{self, Stream};

const HAS_CONTENT_SIZE: u8 = 1 << 3;

// In lz4frame.h and in the linked library, but not in its bindings.
unsafe extern "C" {
    fn LZ4F_compressFrameBound(size: usize, preferences: &LZ4FPreferences) -> usize;
    fn LZ4F_compressFrame(
        destination: *mut u8,
        capacity: usize,
        source: *const u8,
        size: usize,
        preferences: &LZ4FPreferences,
    ) -> usize;
    fn LZ4F_compressFrame_usingCDict(
        context: LZ4FCompressionContext,
        destination: *mut u8,
        capacity: usize,
        source: *const u8,
        size: usize,
        dictionary: *const c_void,
        preferences: &LZ4FPreferences,
    ) -> usize;
}

pub(super) struct Frame {
    preferences: LZ4FPreferences,
    // A call that succeeds leaves either context ready for the next frame.
    encoder: Kept<Encoder>,
    decoder: Kept<Decoder>,
}

impl Frame {
    pub(super) fn new(level: u32, has_checksum: bool) -> Self {
        let preferences = LZ4FPreferences {
            frame_info: LZ4FFrameInfo {
                block_size_id: BlockSize::Max4MB,
                block_mode: BlockMode::Independent,
                content_checksum_flag: match has_checksum {
                    true => ContentChecksum::ChecksumEnabled,
                    false => ContentChecksum::NoChecksum,
                },
                frame_type: FrameType::Frame,
                content_size: 0,
                dict_id: 0,
                block_checksum_flag: BlockChecksum::NoBlockChecksum,
            },
            compression_level: level,
            auto_flush: 1,
            favor_dec_speed: 0,
            reserved: [0; 3],
        };
        Self { preferences, encoder: Kept::new(), decoder: Kept::new() }
    }

    fn write(
        &self,
        encoder: Option<&mut Encoder>,
        input: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<()> {
        let (from, size, preferences) = (input.as_ptr(), input.len(), &self.preferences);
        // SAFETY: it only reads the preferences.
        output.try_reserve_exact(unsafe { LZ4F_compressFrameBound(size, preferences) })?;
        let (to, room) = (output.as_mut_ptr(), output.capacity());
        // SAFETY: the context and both buffers are live and of the sizes given, and the dictionary
        // may be null. Unless it fails, the library returns how many bytes it wrote.
        unsafe {
            let code = match encoder {
                Some(Encoder(context)) => LZ4F_compressFrame_usingCDict(
                    *context,
                    to,
                    room,
                    from,
                    size,
                    ptr::null(),
                    preferences,
                ),
                None => LZ4F_compressFrame(to, room, from, size, preferences),
            };
            output.set_len(checked(code, Error::Failed)?);
        }
        Ok(())
    }
}

impl Codec for Frame {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.preferences.compression_level < FIRST_HC_LEVEL {
            // Its table is on the stack. A kept one is not always cleared, which changes the output.
            return self.write(None, input, output);
        }
        self.encoder.with(Encoder::new, |encoder| self.write(Some(encoder), input, output))
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        if direct::decode(input, output).is_some() {
            return stream::check_declared(output.len() as u64, limit);
        }
        output.clear();
        self.decoder.with(Decoder::new, |decoder| stream::run(decoder, input, output, limit))
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        stream::check_declared(declared_size(input).unwrap_or(0), options.limit)?;
        self.decoder
            .with(Decoder::new, |decoder| stream::run_to(decoder, input, output, options.limit))
    }
}

/// The first frame's content size, which `lz4 --content-size` writes.
fn declared_size(input: &[u8]) -> Option<u64> {
    let [flags, _block_size, rest @ ..] = input.strip_prefix(MAGIC)? else { return None };
    (flags & HAS_CONTENT_SIZE != 0).then_some(u64::from_le_bytes(*rest.first_chunk()?))
}

/// Owns a live context.
struct Encoder(LZ4FCompressionContext);

impl Encoder {
    fn new() -> Result<Self> {
        let mut context = LZ4FCompressionContext(ptr::null_mut());
        // SAFETY: it only stores a new context through the reference.
        let code = unsafe { liblz4::LZ4F_createCompressionContext(&mut context, LZ4F_VERSION) };
        checked(code, Error::Failed).map(|_| Self(context))
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // SAFETY: the context is live, and is not used again.
        unsafe { liblz4::LZ4F_freeCompressionContext(self.0) };
    }
}

/// Owns a live context.
struct Decoder(LZ4FDecompressionContext);

impl Decoder {
    fn new() -> Result<Self> {
        let mut context = LZ4FDecompressionContext(ptr::null_mut());
        // SAFETY: it only stores a new context through the reference.
        let code = unsafe { liblz4::LZ4F_createDecompressionContext(&mut context, LZ4F_VERSION) };
        checked(code, Error::Failed).map(|_| Self(context))
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let spare = output.spare_capacity_mut();
        let (mut read, mut written) = (input.len(), spare.len());
        // SAFETY: the context and both buffers are live, and without options the library keeps no
        // pointer into either. Unless it fails, it sets `written` to how many bytes it wrote.
        let wanted = unsafe {
            let (to, from) = (spare.as_mut_ptr().cast(), input.as_ptr());
            let code =
                liblz4::LZ4F_decompress(self.0, to, &mut written, from, &mut read, ptr::null());
            let wanted = checked(code, Error::Damaged)?;
            output.set_len(output.len() + written);
            wanted
        };
        *input = &input[read..];
        Ok(wanted == 0)
    }

    /// The context starts the next frame by itself.
    fn next_member(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // SAFETY: the context is live, and is not used again.
        unsafe { liblz4::LZ4F_freeDecompressionContext(self.0) };
    }
}

fn checked(code: usize, otherwise: fn(String) -> Error) -> Result<usize> {
    // The library's names for its errors are stable, and their numbers are not.
    liblz4::check_error(code).map_err(|error| match error.to_string() {
        name if name.ends_with("allocation_failed") => Error::OutOfMemory,
        name => otherwise(name),
    })
}
