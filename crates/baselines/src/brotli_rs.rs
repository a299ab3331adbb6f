//! Brotli (RFC 7932), through the Rust port of the reference library.
//!
//! The format has no magic number and no checksum.

use std::hint::black_box;
use std::io::Write;

use brotli::enc::encode::{BrotliEncoderOperation, BrotliEncoderStateStruct, BrotliEncoderVersion};
use brotli::enc::{BrotliAlloc, StandardAlloc};
use brotli::{Allocator, BrotliDecompressStream, BrotliResult, BrotliState};
use brotli_decompressor::BrotliDecoderTakeOutput;
use ltcb_codec::{Codec, Error, Family, Params, Result, Stage};

use crate::brotli::{KEYS, MAX_STANDARD_WINDOW_BITS};
use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("brotli-rs", "Brotli, through the Rust port of its library", version, build)
        .with_levels(0, 11, 11)
        .with_keys(KEYS)
        .with_extension("br");

fn version() -> String {
    let number = BrotliEncoderVersion();
    let (major, minor, patch) = (number >> 24, number >> 12 & 0xfff, number & 0xfff);
    format!("rust-brotli {major}.{minor}.{patch}, brotli-decompressor 6.4.2")
}

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Brotli { quality: params.level()?, window_bits: params.integer("window")? }))
}

struct Brotli {
    quality: i32,
    window_bits: i32,
}

impl Codec for Brotli {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let mut encoder = Encoder::new(Heap);
        encoder.params.quality = self.quality;
        encoder.params.lgwin = self.window_bits;
        encoder.params.large_window = self.window_bits > MAX_STANDARD_WINDOW_BITS;
        encoder.params.size_hint = stream::piece(input).0.len();
        stream::encode(&mut encoder, input, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        stream::run(&mut Decoder::new(Heap, Heap, Heap), input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        stream::run_to(&mut Decoder::new(Heap, Heap, Heap), input, output, limit)
    }
}

// Both directions are given no room for output, and are then asked for what they hold. That is
// the one copy that they would make themselves, but into memory that need not be zeroed first.
type Encoder = BrotliEncoderStateStruct<Heap>;
type Decoder = BrotliState<Heap, Heap, Heap>;

impl Stream for Encoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let (mut unread, mut read) = (input.len(), 0);
        let succeeded = self.has_more_output()
            || self.compress_stream(
                BrotliEncoderOperation::BROTLI_OPERATION_FINISH,
                &mut unread,
                input,
                &mut read,
                &mut 0,
                &mut [],
                &mut 0,
                &mut None,
                &mut |_, _, _, _| (),
            );
        if self.allocation_failed() {
            return Err(Error::OutOfMemory);
        } else if !succeeded {
            return Err(Error::failed("the brotli encoder gave up"));
        }
        *input = &input[read..];
        let mut size = stream::room(output);
        let held = self.take_output(&mut size);
        output.extend_from_slice(&held[..size]);
        Ok(self.is_finished())
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let piece = stream::piece(input).0;
        let (mut unread, mut read) = (piece.len(), 0);
        let result = BrotliDecompressStream(
            &mut unread,
            &mut read,
            piece,
            &mut 0,
            &mut 0,
            &mut [],
            &mut 0,
            self,
        );
        if matches!(result, BrotliResult::ResultFailure) {
            return Err(match format!("{:?}", self.error_code) {
                name if name.contains("_ALLOC_") => Error::OutOfMemory,
                name => Error::damaged(format!("it is not valid brotli ({name})")),
            });
        }
        *input = &input[read..];
        output.extend_from_slice(BrotliDecoderTakeOutput(self, &mut stream::room(output)));
        Ok(matches!(result, BrotliResult::ResultSuccess))
    }
}

/// The library's usual allocator, except that a large request can fail without ending the process.
struct Heap;

impl BrotliAlloc for Heap {}

impl<T: Clone + Default> Allocator<T> for Heap {
    type AllocatedMemory = <StandardAlloc as Allocator<T>>::AllocatedMemory;

    fn alloc_cell(&mut self, length: usize) -> Self::AllocatedMemory {
        // Filling a fallible vector would touch every page, where `vec![0; n]` touches none.
        // So this makes a trial allocation first, and frees it.
        let is_large = length.saturating_mul(size_of::<T>()) >= 1 << 20;
        if is_large && black_box(&mut Vec::<T>::new()).try_reserve_exact(length).is_err() {
            return Self::AllocatedMemory::default();
        }
        StandardAlloc::default().alloc_cell(length)
    }

    fn free_cell(&mut self, _: Self::AllocatedMemory) {}
}
