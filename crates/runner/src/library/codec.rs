//! A library as a codec, with a guard behind its output.

#![expect(unsafe_code, reason = "a library is foreign code")]

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::sync::{Mutex, PoisonError};

use ltcb_codec::{Codec, Error, Result};

use super::Library;
use super::exports::{self, Contexts, Exports};

pub const GUARD_BYTES: usize = 128;
/// Follows the room that a call is given. Its bytes all differ, so no copy or fill repeats it.
const GUARD: [u8; GUARD_BYTES] = {
    let (mut guard, mut index) = ([0; GUARD_BYTES], 0);
    while index < guard.len() {
        guard[index] = (index as u8).wrapping_mul(157) ^ 0xc9;
        index += 1;
    }
    guard
};
/// With no `ltcb_bound`, the room is twice the input and this much.
const HEADER_ROOM: usize = 4096;

pub struct LibraryCodec {
    library: Library,
    /// The first call loads it, so that a confined call is confined by then.
    loaded: Mutex<Option<Loaded>>,
}

struct Loaded {
    exports: Exports,
    context: Option<Context>,
}

struct Context {
    functions: Contexts,
    state: NonNull<c_void>,
}

// SAFETY: the header says that a context may pass between threads, and is used by one at a time.
unsafe impl Send for Context {}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it is live, and is not used again.
        unsafe { (self.functions.destroy)(self.state.as_ptr()) };
    }
}

impl Loaded {
    fn new(library: &Library) -> Result<Self> {
        let exports = exports::load(library.file.path(), &library.keys).map_err(Error::Failed)?;
        let context = exports.contexts.map(|functions| {
            // SAFETY: it returns a new context, or null.
            let state = NonNull::new(unsafe { (functions.create)(library.level) });
            state
                .map(|state| Context { functions, state })
                .ok_or(Error::failed("ltcb_create returned null"))
        });
        Ok(Self { exports, context: context.transpose()? })
    }
}

impl LibraryCodec {
    pub fn new(library: Library) -> Self {
        Self { library, loaded: Mutex::new(None) }
    }

    fn with_loaded(&self, work: impl FnOnce(&Loaded) -> Result<()>) -> Result<()> {
        match &mut *self.loaded.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(loaded) => work(loaded),
            empty => work(empty.insert(Loaded::new(&self.library)?)),
        }
    }
}

impl Codec for LibraryCodec {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let (from, size, level) = (address_of(input), input.len(), self.library.level);
        // SAFETY: the arguments are as the header promises. A library that breaks its own promises
        // can harm only this worker.
        self.with_loaded(|Loaded { exports, context }| unsafe {
            let usual_room = size.saturating_mul(2).saturating_add(HEADER_ROOM);
            let room = exports.bound.map_or(usual_room, |bound| bound(size));
            guarded("ltcb_compress", output, room, |to| match context {
                Some(Context { functions, state }) => {
                    (functions.compress)(state.as_ptr(), to, room, from, size, level)
                }
                None => (exports.compress)(to, room, from, size, level),
            })
        })
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let (from, size) = (address_of(input), input.len());
        let room = usize::try_from(limit).map_err(|_| Error::OutOfMemory)?;
        // SAFETY: as above.
        self.with_loaded(|Loaded { exports, context }| unsafe {
            guarded("ltcb_decompress", output, room, |to| match context {
                Some(Context { functions, state }) => {
                    (functions.decompress)(state.as_ptr(), to, room, from, size)
                }
                None => (exports.decompress)(to, room, from, size),
            })
        })
    }
}

/// Rust gives an empty slice a made-up address, on which C's pointer arithmetic can wrap around.
fn address_of(input: &[u8]) -> *const u8 {
    if input.is_empty() { GUARD.as_ptr() } else { input.as_ptr() }
}

/// Calls `function`, which may write `room` bytes at the address that it is given.
fn guarded(
    name: &str,
    output: &mut Vec<u8>,
    room: usize,
    function: impl FnOnce(*mut u8) -> i64,
) -> Result<()> {
    output.try_reserve_exact(room.saturating_add(GUARD_BYTES))?;
    let spare = output.spare_capacity_mut();
    spare[room..][..GUARD_BYTES].copy_from_slice(&GUARD.map(MaybeUninit::new));
    let start = spare.as_mut_ptr().cast::<u8>();
    let returned = function(start);
    // SAFETY: these bytes were written above.
    if unsafe { start.add(room).cast::<[u8; GUARD_BYTES]>().read() } != GUARD {
        return Err(Error::failed(format!(
            "{name} wrote past the end of its buffer of {room} bytes"
        )));
    }
    let Some(written) = usize::try_from(returned).ok().filter(|written| *written <= room) else {
        return Err(Error::failed(format!(
            "{name} returned {returned}, for a buffer of {room} bytes"
        )));
    };
    // SAFETY: the library says that it wrote them, and any byte will do if it did not.
    unsafe { output.set_len(written) };
    Ok(())
}
