//! Owns the memory that the encoder asks for, and hands it to the next encoder.

use std::ffi::c_void;
use std::{mem, ptr};

/// Memory that is the vector's capacity, aligned as `malloc` would align it.
type Block = Vec<u128>;

#[derive(Default)]
pub(super) struct Memory {
    /// What the present encoder holds: a few dozen blocks at most.
    used: Vec<Block>,
    /// What the encoder before it held at its end.
    spare: Vec<Block>,
}

impl Memory {
    /// A block that is not initialised, and stays in place until it is freed.
    pub(super) fn allocate(&mut self, bytes: usize) -> Option<*mut c_void> {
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
    pub(super) fn free(&mut self, address: *mut c_void) {
        let is_it = |block: &Block| ptr::addr_eq(block.as_ptr(), address);
        if let Some(index) = self.used.iter().rposition(is_it) {
            self.used.swap_remove(index);
        }
    }

    /// Makes the blocks in use spare, and frees those that were spare.
    pub(super) fn recycle(&mut self) {
        self.spare.clear();
        mem::swap(&mut self.spare, &mut self.used);
    }
}
