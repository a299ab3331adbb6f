//! The text as it is decoded: what is yet to be written, and the *store*.
//!
//! The store keeps only the text inside definitions. A rule's string stays where it was first
//! written, so a rule that is defined inside another takes no more room.

use std::io::Write;

use ltcb_codec::Result;
use prefetch_index::prefetch_index;

use crate::source::wrong_length;

/// A string this short is copied as one fixed block, whatever its length.
const SHORT_COPY: usize = 32;
/// The output is buffered in about this many bytes, which stay in the cache.
const BUFFER_BYTES: usize = 1 << 14;
/// The store gains this many bytes at a time. More need fewer calls, and touch memory sooner.
const STORE_STEP: usize = 1 << 14;

/// A copy is made this many symbols late. Its string has reached the cache by then.
const DELAY: usize = 8;

/// A copy that is yet to be made. The default copies nothing.
#[derive(Clone, Copy, Default)]
struct DelayedCopy {
    from: u32,
    bytes: u32,
    is_stored: bool,
}

pub struct Text<'a> {
    /// A ring, whose oldest is at `copies % DELAY`.
    delayed: [DelayedCopy; DELAY],
    copies: usize,
    /// What `stored` will be after the delayed copies.
    promised: u32,
    output: &'a mut dyn Write,
    /// How much of the text is not yet written, the buffer included.
    bytes_left: usize,
    /// Has at least [`SHORT_COPY`] spare bytes after `stored`.
    store: Vec<u8>,
    stored: usize,
    /// How much of `buffer` is text.
    filled: usize,
    /// Below this, a short copy fits in both the buffer and the store.
    room: usize,
    buffer: Box<[u8; BUFFER_BYTES + SHORT_COPY]>,
}

impl<'a> Text<'a> {
    /// For a text of `bytes` bytes.
    pub fn new(bytes: u32, output: &'a mut dyn Write) -> Self {
        let buffer = bytemuck::zeroed_box();
        Self {
            delayed: Default::default(),
            copies: 0,
            promised: 0,
            output,
            bytes_left: bytes as usize,
            store: Vec::new(),
            stored: 0,
            filled: 0,
            room: 0,
            buffer,
        }
    }

    /// The length of the store.
    #[inline(always)]
    pub fn stored(&self) -> u32 {
        self.promised
    }

    /// Appends a string from the store, and stores it again if it is part of a new rule.
    #[inline(always)]
    pub fn copy(&mut self, from: u32, bytes: u32, is_stored: bool) -> Result<()> {
        prefetch_index(&self.store[..], from as usize);
        prefetch_index(&self.store[..], from as usize + SHORT_COPY - 1);
        self.promised += bytes * u32::from(is_stored);
        let slot = &mut self.delayed[self.copies % DELAY];
        let oldest = std::mem::replace(slot, DelayedCopy { from, bytes, is_stored });
        self.copies += 1;
        self.copy_now(oldest)
    }

    #[inline(always)]
    fn copy_now(&mut self, DelayedCopy { from, bytes, is_stored }: DelayedCopy) -> Result<()> {
        let (from, bytes) = (from as usize, bytes as usize);
        if bytes > SHORT_COPY || self.filled >= self.room {
            return self.copy_exactly(from, bytes, is_stored);
        }
        // A copy of fixed size is one load and one store, with no branch on the length. It goes to
        // both places: the next copy overwrites the excess, or a string that is not to be stored.
        let mut block = [0; SHORT_COPY];
        block.copy_from_slice(&self.store[from..from + SHORT_COPY]);
        self.store[self.stored..][..SHORT_COPY].copy_from_slice(&block);
        // The remainder changes nothing, but lets the compiler drop a bounds check.
        self.buffer[self.filled % BUFFER_BYTES..][..SHORT_COPY].copy_from_slice(&block);
        self.filled += bytes;
        self.stored += bytes * usize::from(is_stored);
        Ok(())
    }

    /// Appends and stores the bytes of a new terminal.
    pub fn add_terminal(&mut self, bytes: &[u8]) -> Result<()> {
        self.finish_copies()?;
        self.promised += bytes.len() as u32;
        self.grow_store(bytes.len())?;
        self.store[self.stored..][..bytes.len()].copy_from_slice(bytes);
        self.copy_exactly(self.stored, bytes.len(), true)
    }

    /// Writes all the text so far, and says whether it is complete.
    pub fn flush(&mut self) -> Result<bool> {
        self.finish_copies()?;
        self.write_buffer()?;
        Ok(self.bytes_left == 0)
    }

    #[inline(never)]
    fn finish_copies(&mut self) -> Result<()> {
        (0..DELAY).try_for_each(|_| self.copy(0, 0, false))
    }

    fn write_buffer(&mut self) -> Result<()> {
        let filled = std::mem::take(&mut self.filled);
        self.bytes_left = self.bytes_left.checked_sub(filled).ok_or_else(wrong_length)?;
        self.output.write_all(&self.buffer[..filled])?;
        self.room = 0;
        Ok(())
    }

    #[inline(never)]
    fn copy_exactly(&mut self, from: usize, bytes: usize, is_stored: bool) -> Result<()> {
        if self.filled + bytes >= BUFFER_BYTES {
            self.write_buffer()?;
        }
        if bytes < BUFFER_BYTES {
            self.buffer[self.filled..][..bytes].copy_from_slice(&self.store[from..][..bytes]);
            self.filled += bytes;
        } else {
            // The length is checked before the store grows, which bounds its memory.
            self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(wrong_length)?;
            self.output.write_all(&self.store[from..][..bytes])?;
        }
        let added = bytes * usize::from(is_stored);
        self.grow_store(added)?;
        self.store.copy_within(from..from + added, self.stored);
        self.stored += added;
        // The store grows no faster than the buffer fills.
        self.room = BUFFER_BYTES.min(self.filled + self.store.len() - SHORT_COPY - self.stored);
        Ok(())
    }

    /// Makes room for `bytes` more, and for some short copies after them.
    fn grow_store(&mut self, bytes: usize) -> Result<()> {
        let needed = self.stored + bytes + SHORT_COPY + STORE_STEP;
        if self.store.len() < needed {
            self.store.try_reserve(needed + STORE_STEP - self.store.len())?;
            self.store.resize(needed + STORE_STEP, 0);
        }
        Ok(())
    }
}
