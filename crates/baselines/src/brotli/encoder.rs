//! The reference library's encoder, with running out of memory as an error.
//!
//! As the bindings compile it, the encoder calls `exit` if its allocator returns null. So our
//! allocator unwinds instead, out of the library and back to the call. The library's frames have
//! nothing to clean up, because we own every block that it was given. Where unwinding is not
//! possible, as with `panic = "abort"`, the process ends as it would have anyway.

#![expect(unsafe_code, reason = "the bindings have no safe functions")]

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::{mem, ptr};

use compu_brotli_sys::{
    self as sys, BrotliEncoderOperation, BrotliEncoderOperation_BROTLI_OPERATION_FINISH as FINISH,
    BrotliEncoderParameter, BrotliEncoderState,
};
use ltcb_codec::{Error, Result};

use crate::stream::Stream;

// The two functions that allocate. The bindings declare them as unable to unwind.
#[expect(improper_ctypes, reason = "the library only passes the pointer to `Memory` back")]
unsafe extern "C-unwind" {
    fn BrotliEncoderCreateInstance(
        allocate: unsafe extern "C-unwind" fn(*mut Memory, usize) -> *mut c_void,
        free: unsafe extern "C" fn(*mut Memory, *mut c_void),
        memory: *mut Memory,
    ) -> *mut BrotliEncoderState;
    fn BrotliEncoderCompressStream(
        state: *mut BrotliEncoderState,
        operation: BrotliEncoderOperation,
        unread: &mut usize,
        from: &mut *const u8,
        room: &mut usize,
        to: &mut *mut u8,
        total: *mut usize,
    ) -> c_int;
}

pub(super) struct Encoder<'a> {
    /// Lies in `memory`, so it needs no destroying. Null once a call has unwound.
    state: *mut BrotliEncoderState,
    /// Stands for the library's pointer to the memory, which nothing else may use meanwhile.
    memory: PhantomData<&'a mut Memory>,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(
        parameters: &[(BrotliEncoderParameter, u32)],
        memory: &'a mut Memory,
    ) -> Result<Self> {
        memory.recycle();
        // SAFETY: the two functions are given `memory`, which is borrowed for as long as the state
        // is used.
        let state =
            catch_out_of_memory(|| unsafe { BrotliEncoderCreateInstance(allocate, free, memory) })?;
        if state.is_null() {
            return Err(gave_up());
        }
        for &(parameter, value) in parameters {
            // SAFETY: the state is live.
            if unsafe { sys::BrotliEncoderSetParameter(state, parameter, value) } == 0 {
                return Err(gave_up());
            }
        }
        Ok(Self { state, memory: PhantomData })
    }
}

impl Stream for Encoder<'_> {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let (state, spare) = (self.state, output.spare_capacity_mut());
        if state.is_null() {
            return Err(gave_up());
        }
        let (mut from, mut unread) = (input.as_ptr(), input.len());
        let (mut to, mut room) = (spare.as_mut_ptr().cast(), spare.len());
        // SAFETY: the state and both buffers are live and of the sizes given, and the total may be
        // null. A state that was left part of the way through a call is never used again.
        let succeeded = catch_out_of_memory(|| unsafe {
            BrotliEncoderCompressStream(
                state,
                FINISH,
                &mut unread,
                &mut from,
                &mut room,
                &mut to,
                ptr::null_mut(),
            )
        })
        .inspect_err(|_| self.state = ptr::null_mut())?;
        if succeeded == 0 {
            return Err(gave_up());
        }
        *input = &input[input.len() - unread..];
        // SAFETY: the library has written every byte by which it lowered `room`, and the state is
        // live.
        unsafe {
            output.set_len(output.capacity() - room);
            Ok(sys::BrotliEncoderIsFinished(state) != 0)
        }
    }
}

fn gave_up() -> Error {
    Error::failed("the brotli encoder gave up")
}

fn catch_out_of_memory<T>(call: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|_| Error::OutOfMemory)
}

/// # Safety
/// `memory` must be live, and not otherwise in use.
unsafe extern "C-unwind" fn allocate(memory: *mut Memory, bytes: usize) -> *mut c_void {
    // SAFETY: the caller's promise.
    let block = unsafe { &mut *memory }.allocate(bytes);
    // Unlike `panic!`, this runs no hook and prints nothing.
    block.unwrap_or_else(|| panic::resume_unwind(Box::new(())))
}

/// # Safety
/// `memory` must be live, and not otherwise in use.
unsafe extern "C" fn free(memory: *mut Memory, address: *mut c_void) {
    // SAFETY: the caller's promise.
    unsafe { &mut *memory }.free(address);
}

/// Memory that is the vector's capacity, aligned as `malloc` would align it.
type Block = Vec<u128>;

/// Owns the memory that the encoder asks for, and hands it to the next encoder.
#[derive(Default)]
pub(super) struct Memory {
    /// What the present encoder holds: a few dozen blocks at most.
    used: Vec<Block>,
    /// What the encoder before it held at its end.
    spare: Vec<Block>,
}

impl Memory {
    /// A block that is not initialised, and stays in place until it is freed.
    fn allocate(&mut self, bytes: usize) -> Option<*mut c_void> {
        let length = bytes.div_ceil(size_of::<u128>()).max(1);
        self.used.try_reserve(1).ok()?;
        let mut block = match self.spare.iter().position(|block| block.capacity() == length) {
            Some(index) => self.spare.swap_remove(index),
            None => Block::new(),
        };
        block.try_reserve_exact(length).ok()?;
        let address = block.as_mut_ptr().cast();
        self.used.push(block);
        Some(address)
    }

    /// Ignores an address that is not a block's, such as null.
    fn free(&mut self, address: *mut c_void) {
        let is_it = |block: &Block| ptr::addr_eq(block.as_ptr(), address);
        if let Some(index) = self.used.iter().rposition(is_it) {
            self.used.swap_remove(index);
        }
    }

    /// Makes the blocks in use spare, and frees those that were spare.
    fn recycle(&mut self) {
        self.spare.clear();
        mem::swap(&mut self.spare, &mut self.used);
    }
}
