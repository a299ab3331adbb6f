//! LZ4 frames, through liblz4: independent blocks of up to 4M, as the `lz4` tool writes them.

#![expect(unsafe_code, reason = "the safe frame API copies all data through buffers of its own")]

use std::ffi::c_void;
use std::io::Write;
use std::ptr;
use std::sync::Arc;

use ltcb_codec::{Codec, Error, Result};
use lz4::liblz4::{
    self, BlockChecksum, BlockMode, BlockSize, ContentChecksum, FrameType, LZ4F_VERSION,
    LZ4FFrameInfo, LZ4FPreferences,
};

use super::dictionary::FIRST_HC_LEVEL;
use super::direct::{self, MAGIC};
use crate::context::{Handle, Kept};
use crate::stream::{self, Stream};

const HAS_CONTENT_SIZE: u8 = 1 << 3;

type Context = *mut c_void;

// In lz4frame.h and in the linked library, but not all in its bindings.
unsafe extern "C" {
    fn LZ4F_createCompressionContext(context: &mut Context, version: u32) -> usize;
    fn LZ4F_freeCompressionContext(context: Context) -> usize;
    fn LZ4F_createDecompressionContext(context: &mut Context, version: u32) -> usize;
    fn LZ4F_freeDecompressionContext(context: Context) -> usize;
    fn LZ4F_compressFrameBound(size: usize, preferences: &LZ4FPreferences) -> usize;
    fn LZ4F_compressFrame(
        destination: *mut u8,
        capacity: usize,
        source: *const u8,
        size: usize,
        preferences: &LZ4FPreferences,
    ) -> usize;
    fn LZ4F_compressFrame_usingCDict(
        context: Context,
        destination: *mut u8,
        capacity: usize,
        source: *const u8,
        size: usize,
        dictionary: *const c_void,
        preferences: &LZ4FPreferences,
    ) -> usize;
    fn LZ4F_createCDict(dictionary: *const u8, size: usize) -> *mut c_void;
    fn LZ4F_freeCDict(dictionary: *mut c_void);
    fn LZ4F_decompress_usingDict(
        context: Context,
        destination: *mut u8,
        written: &mut usize,
        source: *const u8,
        read: &mut usize,
        dictionary: *const u8,
        dictionary_size: usize,
        options: *const c_void,
    ) -> usize;
}

pub(super) struct Frame {
    preferences: LZ4FPreferences,
    /// Empty if there is none.
    dictionary: Arc<[u8]>,
    // A call that succeeds leaves either context ready for the next frame.
    encoder: Kept<Encoder>,
    decoder: Kept<Decoder>,
}

impl Frame {
    pub(super) fn new(level: i32, has_checksum: bool, dictionary: Option<Arc<[u8]>>) -> Self {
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
            compression_level: level.cast_unsigned(),
            auto_flush: 1,
            favor_dec_speed: 0,
            reserved: [0; 3],
        };
        let dictionary = dictionary.unwrap_or_default();
        Self { preferences, dictionary, encoder: Kept::new(), decoder: Kept::new() }
    }

    fn with_decoder(&self, work: impl FnOnce(&mut Decoder) -> Result<()>) -> Result<()> {
        self.decoder.with(|| Decoder::new(self.dictionary.clone()), work)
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
                Some(Encoder { context, dictionary }) => {
                    let (context, known) = (context.get(), dictionary.as_ref());
                    let known = known.map_or(ptr::null_mut(), Handle::get);
                    LZ4F_compressFrame_usingCDict(context, to, room, from, size, known, preferences)
                }
                None => LZ4F_compressFrame(to, room, from, size, preferences),
            };
            output.set_len(checked(code, Error::Failed)?);
        }
        Ok(())
    }
}

impl Codec for Frame {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let level = self.preferences.compression_level.cast_signed();
        if level < FIRST_HC_LEVEL && self.dictionary.is_empty() {
            // Its table is on the stack. A kept one is not always cleared, which changes the output.
            return self.write(None, input, output);
        }
        let create = || Encoder::new(&self.dictionary);
        self.encoder.with(create, |encoder| self.write(Some(encoder), input, output))
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        if direct::decode(input, &self.dictionary, output).is_some() {
            return stream::check_declared(output.len() as u64, limit);
        }
        output.clear();
        self.with_decoder(|decoder| stream::run(decoder, input, output, limit))
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        stream::check_declared(declared_size(input).unwrap_or(0), limit)?;
        self.with_decoder(|decoder| stream::run_to(decoder, input, output, limit))
    }
}

/// The first frame's content size, which `lz4 --content-size` writes.
fn declared_size(input: &[u8]) -> Option<u64> {
    let [flags, _block_size, rest @ ..] = input.strip_prefix(MAGIC)? else { return None };
    (flags & HAS_CONTENT_SIZE != 0).then_some(u64::from_le_bytes(*rest.first_chunk()?))
}

struct Encoder {
    context: Handle<c_void>,
    dictionary: Option<Handle<c_void>>,
}

impl Encoder {
    fn new(dictionary: &[u8]) -> Result<Self> {
        let (mut context, bytes, size) = (ptr::null_mut(), dictionary.as_ptr(), dictionary.len());
        // SAFETY: each gives a new context, or null. The dictionary's bytes are copied.
        unsafe {
            checked(LZ4F_createCompressionContext(&mut context, LZ4F_VERSION), Error::Failed)?;
            let context = Handle::new(context, |it| _ = LZ4F_freeCompressionContext(it))?;
            let index = || Handle::new(LZ4F_createCDict(bytes, size), |it| LZ4F_freeCDict(it));
            Ok(Self { context, dictionary: (size > 0).then(index).transpose()? })
        }
    }
}

struct Decoder {
    context: Handle<c_void>,
    dictionary: Arc<[u8]>,
}

impl Decoder {
    fn new(dictionary: Arc<[u8]>) -> Result<Self> {
        let mut context = ptr::null_mut();
        // SAFETY: it only stores a new context through the reference.
        let context = unsafe {
            checked(LZ4F_createDecompressionContext(&mut context, LZ4F_VERSION), Error::Failed)?;
            Handle::new(context, |it| _ = LZ4F_freeDecompressionContext(it))?
        };
        Ok(Self { context, dictionary })
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let spare = output.spare_capacity_mut();
        let (mut read, mut written) = (input.len(), spare.len());
        // SAFETY: the context and both buffers are live, and without options the library keeps no
        // pointer into either. The dictionary outlives the context. Unless the call fails, it sets
        // `written` to how many bytes it wrote.
        let wanted = unsafe {
            let (to, from) = (spare.as_mut_ptr().cast(), input.as_ptr());
            let (known, known_size) = (self.dictionary.as_ptr(), self.dictionary.len());
            let code = LZ4F_decompress_usingDict(
                self.context.get(),
                to,
                &mut written,
                from,
                &mut read,
                known,
                known_size,
                ptr::null(),
            );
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

fn checked(code: usize, otherwise: fn(String) -> Error) -> Result<usize> {
    // The library's names for its errors are stable, and their numbers are not.
    liblz4::check_error(code).map_err(|error| match error.to_string() {
        name if name.ends_with("allocation_failed") => Error::OutOfMemory,
        name => otherwise(name),
    })
}
