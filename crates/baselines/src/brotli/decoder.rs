//! The reference library's decoder.

#![expect(unsafe_code, reason = "the bindings have no safe functions")]

use std::ffi::CStr;
use std::ptr;

use compu_brotli_sys::{
    self as sys, BrotliDecoderParameter_BROTLI_DECODER_PARAM_LARGE_WINDOW as LARGE_WINDOW,
    BrotliDecoderResult_BROTLI_DECODER_RESULT_ERROR as ERROR,
    BrotliDecoderResult_BROTLI_DECODER_RESULT_SUCCESS as SUCCESS,
};
use ltcb_codec::{Error, Result};

use crate::context::Handle;
use crate::stream::{self, Stream};

pub(super) struct Decoder(Handle<sys::BrotliDecoderState>);

impl Decoder {
    pub(super) fn new() -> Result<Self> {
        // SAFETY: with no functions it uses `malloc`. It returns a new state, or null.
        unsafe {
            let state = sys::BrotliDecoderCreateInstance(None, None, ptr::null_mut());
            let state = Handle::new(state, |it| sys::BrotliDecoderDestroyInstance(it))?;
            sys::BrotliDecoderSetParameter(state.get(), LARGE_WINDOW, 1);
            Ok(Self(state))
        }
    }

    fn error(&self) -> Error {
        // SAFETY: the state is live, and the library returns a constant C string for any code.
        let name = unsafe {
            let code = sys::BrotliDecoderGetErrorCode(self.0.get());
            CStr::from_ptr(sys::BrotliDecoderErrorString(code))
        };
        match name.to_string_lossy().trim_start_matches('_') {
            name if name.contains("ALLOC_") => Error::OutOfMemory,
            name => Error::damaged(format!("it is not valid brotli ({name})")),
        }
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let (piece, spare) = (stream::piece(input).0, output.spare_capacity_mut());
        let (mut from, mut unread) = (piece.as_ptr(), piece.len());
        let (mut to, mut room) = (spare.as_mut_ptr().cast(), spare.len());
        // SAFETY: the state and both buffers are live and of the sizes given, and the total may be
        // null. The library has written every byte by which it lowers `room`.
        let result = unsafe {
            let result = sys::BrotliDecoderDecompressStream(
                self.0.get(),
                &mut unread,
                &mut from,
                &mut room,
                &mut to,
                ptr::null_mut(),
            );
            output.set_len(output.capacity() - room);
            result
        };
        if result == ERROR {
            return Err(self.error());
        }
        *input = &input[piece.len() - unread..];
        Ok(result == SUCCESS)
    }
}
