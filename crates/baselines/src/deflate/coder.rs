//! An encoder and a decoder that own a zlib stream.

#![expect(unsafe_code, reason = "flate2 can neither copy a stream nor use two libraries")]

use std::ffi::{CStr, c_int, c_uint, c_void};
use std::mem;
use std::sync::Arc;

use libz_sys::{Z_BUF_ERROR, Z_FINISH, Z_MEM_ERROR, Z_NEED_DICT, Z_NO_FLUSH, Z_OK, Z_STREAM_END};
use ltcb_codec::{Error, Result};

use super::api::{Api, ZStream};
use crate::stream::{self, Stream};

/// What goes around the deflate stream. The value is zlib's window bits for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapper {
    None = -15,
    Zlib = 15,
    Gzip = 31,
}

/// A stream that is blank or initialised. It is boxed because the library points back at it.
struct Owned {
    stream: Box<ZStream>,
    end: unsafe fn(*mut ZStream) -> c_int,
}

// SAFETY: it owns the library's state, which is tied to no thread.
unsafe impl Send for Owned {}

// libz-sys may build zlib without its default allocator.
unsafe extern "C" {
    fn malloc(bytes: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

extern "C" fn allocate(_: *mut c_void, items: c_uint, size: c_uint) -> *mut c_void {
    // SAFETY: any size may be asked for.
    unsafe { malloc((items as usize).saturating_mul(size as usize)) }
}

unsafe extern "C" fn release(_: *mut c_void, memory: *mut c_void) {
    // SAFETY: the library passes only what `allocate` gave it.
    unsafe { free(memory) }
}

impl Owned {
    fn blank(end: unsafe fn(*mut ZStream) -> c_int) -> Self {
        // SAFETY: it holds only integers, raw pointers and optional functions.
        let mut stream: Box<ZStream> = Box::new(unsafe { mem::zeroed() });
        stream.zalloc = Some(allocate);
        stream.zfree = Some(release);
        Self { stream, end }
    }

    fn as_ptr(&mut self) -> *mut ZStream {
        &raw mut *self.stream
    }

    /// Calls `deflate` or `inflate`, whichever the stream was initialised for.
    unsafe fn step(
        &mut self,
        function: unsafe fn(*mut ZStream, c_int) -> c_int,
        flush: c_int,
        input: &mut &[u8],
        output: &mut Vec<u8>,
    ) -> c_int {
        let (piece, room) = (stream::piece(input).0, stream::room(output));
        (self.stream.next_in, self.stream.avail_in) = (piece.as_ptr(), piece.len() as c_uint);
        self.stream.next_out = output.spare_capacity_mut().as_mut_ptr().cast();
        self.stream.avail_out = room as c_uint;
        // SAFETY: the stream points at live buffers of the sizes given. The library has written
        // every byte by which it lowers `avail_out`.
        let code = unsafe {
            let code = function(self.as_ptr(), flush);
            output.set_len(output.len() + (room - self.stream.avail_out as usize));
            code
        };
        *input = &input[piece.len() - self.stream.avail_in as usize..];
        code
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the library refuses a blank stream, and this one is not used again.
        unsafe { (self.end)(self.as_ptr()) };
    }
}

fn has_ended(code: c_int) -> Result<bool> {
    match code {
        Z_STREAM_END => Ok(true),
        Z_OK | Z_BUF_ERROR => Ok(false),
        Z_MEM_ERROR => Err(Error::OutOfMemory),
        _ => Err(Error::failed(format!("zlib returned error {code}"))),
    }
}

/// The end of a dictionary that a 32-bit count can hold. Only its last 32K can be matched.
fn countable(dictionary: &[u8]) -> &[u8] {
    &dictionary[dictionary.len().saturating_sub(c_uint::MAX as usize)..]
}

pub(super) struct Encoder {
    api: &'static Api,
    zlib: Owned,
    is_used: bool,
}

impl Encoder {
    pub(super) fn new(
        api: &'static Api,
        level: i32,
        wrapper: Wrapper,
        dictionary: Option<&[u8]>,
    ) -> Result<Self> {
        let mut zlib = Owned::blank(api.deflate_end);
        // SAFETY: the stream is blank, and then initialised. The library copies the dictionary.
        unsafe {
            has_ended((api.deflate_init)(zlib.as_ptr(), level, wrapper as c_int))?;
            if let Some(dictionary) = dictionary {
                has_ended((api.deflate_set_dictionary)(zlib.as_ptr(), countable(dictionary)))?;
            }
        }
        Ok(Self { api, zlib, is_used: false })
    }

    /// An encoder in the same state. To copy the tables is faster than to index a dictionary again.
    pub(super) fn copy(&mut self) -> Result<Self> {
        let mut zlib = Owned::blank(self.api.deflate_end);
        // SAFETY: the source is initialised.
        let code = unsafe { (self.api.deflate_copy)(zlib.as_ptr(), self.zlib.as_ptr()) };
        if let Err(error) = has_ended(code) {
            // A failed copy may still point at the source's state, which must not be freed twice.
            mem::forget(zlib);
            return Err(error);
        }
        Ok(Self { zlib, ..*self })
    }

    pub(super) fn reset(&mut self) -> Result<()> {
        // A reset clears the hash table, which a new encoder has just done.
        if mem::replace(&mut self.is_used, true) {
            // SAFETY: the stream is initialised.
            has_ended(unsafe { (self.api.deflate_reset)(self.zlib.as_ptr()) })?;
        }
        Ok(())
    }
}

impl Stream for Encoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let flush = if stream::piece(input).1 { Z_FINISH } else { Z_NO_FLUSH };
        // SAFETY: the stream was initialised to deflate.
        has_ended(unsafe { self.zlib.step(self.api.deflate, flush, input, output) })
    }
}

pub(super) struct Decoder {
    api: &'static Api,
    zlib: Owned,
    wrapper: Wrapper,
    dictionary: Option<Arc<[u8]>>,
}

impl Decoder {
    pub(super) fn new(
        api: &'static Api,
        wrapper: Wrapper,
        dictionary: Option<Arc<[u8]>>,
    ) -> Result<Self> {
        let mut zlib = Owned::blank(api.inflate_end);
        // SAFETY: the stream is blank.
        has_ended(unsafe { (api.inflate_init)(zlib.as_ptr(), wrapper as c_int) })?;
        Ok(Self { api, zlib, wrapper, dictionary })
    }

    pub(super) fn reset(&mut self) -> Result<()> {
        // SAFETY: the stream is initialised.
        has_ended(unsafe { (self.api.inflate_reset)(self.zlib.as_ptr()) })?;
        // Bare deflate has no header to ask for the dictionary.
        if self.wrapper == Wrapper::None && self.dictionary.is_some() {
            self.supply_dictionary()?;
        }
        Ok(())
    }

    fn supply_dictionary(&mut self) -> Result<()> {
        let dictionary = countable(self.dictionary.as_deref().unwrap_or_default());
        // SAFETY: the stream is initialised, and the library copies the dictionary.
        match unsafe { (self.api.inflate_set_dictionary)(self.zlib.as_ptr(), dictionary) } {
            Z_OK => Ok(()),
            Z_MEM_ERROR => Err(Error::OutOfMemory),
            _ => Err(Error::damaged("it was written with another dictionary")),
        }
    }

    fn damage(&self) -> Error {
        if self.zlib.stream.msg.is_null() {
            return Error::damaged("it is not valid deflate");
        }
        // SAFETY: the library's messages are constant C strings.
        Error::damaged(unsafe { CStr::from_ptr(self.zlib.stream.msg) }.to_string_lossy())
    }
}

impl Stream for Decoder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        // `Z_FINISH` is only a hint here: zlib keeps no window if one call is enough.
        // SAFETY: the stream was initialised to inflate.
        match unsafe { self.zlib.step(self.api.inflate, Z_FINISH, input, output) } {
            Z_NEED_DICT => self.supply_dictionary().map(|()| false),
            code @ (Z_OK | Z_BUF_ERROR | Z_STREAM_END | Z_MEM_ERROR) => has_ended(code),
            _ => Err(self.damage()),
        }
    }

    fn next_member(&mut self) -> Result<()> {
        if self.wrapper == Wrapper::Gzip { self.reset() } else { Err(stream::trailing_bytes()) }
    }
}
