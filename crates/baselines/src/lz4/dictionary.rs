//! Compresses bare blocks with a dictionary that is indexed once.

#![expect(unsafe_code, reason = "the safe API indexes the dictionary again for each block")]

use std::ffi::{c_char, c_int, c_void};
use std::sync::Arc;

use ltcb_codec::Result;

use crate::context::Handle;

/// How far back a match may start.
pub(super) const WINDOW: usize = 64 << 10;
/// `LZ4HC_CLEVEL_MIN` in lz4hc.h.
pub(super) const FIRST_HC_LEVEL: i32 = 2;

type State = *mut c_void;

// In lz4.h and lz4hc.h and in the linked library, but not all in its bindings.
unsafe extern "C" {
    fn LZ4_createStream() -> State;
    fn LZ4_freeStream(state: State) -> c_int;
    fn LZ4_loadDictSlow(state: State, dictionary: *const c_char, size: c_int) -> c_int;
    fn LZ4_resetStream_fast(state: State);
    fn LZ4_attach_dictionary(state: State, indexed: State);
    fn LZ4_compress_fast_continue(
        state: State,
        source: *const c_char,
        destination: *mut c_char,
        size: c_int,
        capacity: c_int,
        acceleration: c_int,
    ) -> c_int;
    fn LZ4_createStreamHC() -> State;
    fn LZ4_freeStreamHC(state: State) -> c_int;
    fn LZ4_loadDictHC(state: State, dictionary: *const c_char, size: c_int) -> c_int;
    fn LZ4_resetStreamHC_fast(state: State, level: c_int);
    fn LZ4_attach_HC_dictionary(state: State, indexed: State);
    fn LZ4_compress_HC_continue(
        state: State,
        source: *const c_char,
        destination: *mut c_char,
        size: c_int,
        capacity: c_int,
    ) -> c_int;
}

pub(super) fn reachable_part(dictionary: &[u8]) -> Arc<[u8]> {
    dictionary[dictionary.len().saturating_sub(WINDOW)..].into()
}

/// The argument of `LZ4_compress_fast` for a level under [`FIRST_HC_LEVEL`].
pub(super) fn acceleration(level: i32) -> c_int {
    (1 - level).max(1)
}

/// The tables of the kind that `level` needs, initialised.
pub(super) fn new_state(level: i32) -> Result<Handle<c_void>> {
    // SAFETY: each returns a new state, or null.
    unsafe {
        match level < FIRST_HC_LEVEL {
            true => Handle::new(LZ4_createStream(), |it| _ = LZ4_freeStream(it)),
            false => Handle::new(LZ4_createStreamHC(), |it| _ = LZ4_freeStreamHC(it)),
        }
    }
}

pub(super) struct Encoder {
    level: i32,
    indexed: Handle<c_void>,
    working: Handle<c_void>,
    /// `indexed` points into it.
    _dictionary: Arc<[u8]>,
}

impl Encoder {
    /// `dictionary` has at most [`WINDOW`] bytes.
    pub(super) fn new(level: i32, dictionary: Arc<[u8]>) -> Result<Self> {
        let (bytes, size) = (dictionary.as_ptr().cast(), dictionary.len() as c_int);
        let (indexed, working) = (new_state(level)?, new_state(level)?);
        // SAFETY: the state is live and of this level's kind, and the dictionary outlives it.
        unsafe {
            if level < FIRST_HC_LEVEL {
                LZ4_loadDictSlow(indexed.get(), bytes, size);
            } else {
                LZ4_resetStreamHC_fast(indexed.get(), level);
                LZ4_loadDictHC(indexed.get(), bytes, size);
            }
        }
        Ok(Self { level, indexed, working, _dictionary: dictionary })
    }

    /// Like `LZ4_compress_default`, with the same requirements.
    pub(super) unsafe fn compress(
        &mut self,
        from: *const c_char,
        to: *mut c_char,
        size: c_int,
        capacity: c_int,
    ) -> c_int {
        let (level, indexed, working) = (self.level, self.indexed.get(), self.working.get());
        // SAFETY: both states are live and of this level's kind, and the caller gives the buffers.
        unsafe {
            if level < FIRST_HC_LEVEL {
                LZ4_resetStream_fast(working);
                LZ4_attach_dictionary(working, indexed);
                LZ4_compress_fast_continue(working, from, to, size, capacity, acceleration(level))
            } else {
                LZ4_resetStreamHC_fast(working, level);
                LZ4_attach_HC_dictionary(working, indexed);
                LZ4_compress_HC_continue(working, from, to, size, capacity)
            }
        }
    }
}
