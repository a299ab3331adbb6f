//! Turns a list of copies into text, as an LZ77 decoder does (section 2.1).
//!
//! Only the text inside definitions is kept, in the *store*. A rule's string stays where it was
//! first written, so a rule that is defined inside another takes no more room.

use std::io::Write;

use ltcb_codec::Result;
use prefetch_index::prefetch_index;

use crate::alphabet::Terminal;

/// A string this short is copied as one fixed block, whatever its length.
const SHORT_COPY: usize = 16;
/// A string is prefetched this many copies before it is needed.
const PREFETCH_DISTANCE: usize = 16;
/// The output is buffered in about this many bytes, which stay in the cache.
const BUFFER_BYTES: usize = 1 << 16;

/// An instruction to append a stored string to the text.
#[derive(Clone, Copy)]
pub struct Copy {
    from: u32,
    /// Twice the length, plus one if the string is to be stored again as part of a new rule.
    bytes_and_store: u32,
}

impl Copy {
    #[inline(always)]
    pub fn new(from: u32, bytes: u32, store: bool) -> Self {
        Self { from, bytes_and_store: bytes << 1 | u32::from(store) }
    }

    #[inline(always)]
    pub fn bytes(self) -> u32 {
        self.bytes_and_store >> 1
    }

    #[inline(always)]
    pub fn bytes_stored(self) -> u32 {
        self.bytes() * (self.bytes_and_store & 1)
    }
}

/// The text of one chunk.
#[derive(Default)]
pub struct CopyList {
    pub copies: Vec<Copy>,
    /// Each new terminal, with the index of the copy that reads it from the end of the store.
    pub terminals: Vec<(usize, Terminal)>,
}

impl CopyList {
    pub fn clear(&mut self) {
        self.copies.clear();
        self.terminals.clear();
    }
}

pub struct Expander<'a> {
    output: &'a mut dyn Write,
    /// Has at least [`SHORT_COPY`] spare bytes after `stored`.
    store: Vec<u8>,
    stored: usize,
    buffer: Vec<u8>,
    /// How much of `buffer` is text. It is below [`BUFFER_BYTES`] between copies.
    filled: usize,
}

impl<'a> Expander<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self {
            output,
            store: Vec::new(),
            stored: 0,
            buffer: vec![0; BUFFER_BYTES + SHORT_COPY],
            filled: 0,
        }
    }

    pub fn expand(&mut self, copy_list: &CopyList) -> Result<()> {
        // The store grows once for the whole chunk, so that the loop need not test for room.
        let growth: usize = copy_list.copies.iter().map(|copy| copy.bytes_stored() as usize).sum();
        let needed = self.stored + growth + SHORT_COPY;
        self.store.try_reserve(needed.saturating_sub(self.store.len()))?;
        self.store.resize(needed, 0);

        // A new terminal's bytes are not in the store yet. They are put there just before its copy.
        let mut done = 0;
        for (index, terminal) in &copy_list.terminals {
            self.copy_all(&copy_list.copies[done..*index])?;
            self.store[self.stored..][..terminal.bytes().len()].copy_from_slice(terminal.bytes());
            done = *index;
        }
        self.copy_all(&copy_list.copies[done..])
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.output.write_all(&self.buffer[..self.filled])?)
    }

    fn copy_all(&mut self, copies: &[Copy]) -> Result<()> {
        let (store, buffer) =
            (self.store.as_mut_slice(), &mut self.buffer[..BUFFER_BYTES + SHORT_COPY]);
        let (mut stored, mut filled) = (self.stored, self.filled);
        for (index, copy) in copies.iter().enumerate() {
            // 1. Sources lie all over the store, so start to load one that is needed soon.
            if let Some(later) = copies.get(index + PREFETCH_DISTANCE) {
                prefetch_index(&*store, later.from as usize);
            }
            let (from, bytes) = (copy.from as usize, copy.bytes() as usize);
            if bytes <= SHORT_COPY {
                // 2a. Most strings are short. A copy of fixed size is one load and one store, with
                // no branch on the length. It goes to both places: bytes past the string's end,
                // or a string that is not to be stored, are overwritten by the next copy.
                let mut block = [0; SHORT_COPY];
                block.copy_from_slice(&store[from..][..SHORT_COPY]);
                store[stored..][..SHORT_COPY].copy_from_slice(&block);
                // The remainder changes nothing, but lets the compiler drop a bounds check.
                buffer[filled % BUFFER_BYTES..][..SHORT_COPY].copy_from_slice(&block);
                filled += bytes;
            } else {
                // 2b. A long string is copied exactly, and bypasses the buffer if it does not fit.
                store.copy_within(from..from + copy.bytes_stored() as usize, stored);
                if filled + bytes <= BUFFER_BYTES {
                    buffer[filled..filled + bytes].copy_from_slice(&store[from..from + bytes]);
                    filled += bytes;
                } else {
                    self.output.write_all(&buffer[..std::mem::take(&mut filled)])?;
                    self.output.write_all(&store[from..from + bytes])?;
                }
            }
            // 3. Keep the copy in the store if it is part of a definition, and flush a full buffer.
            stored += copy.bytes_stored() as usize;
            if filled >= BUFFER_BYTES {
                self.output.write_all(&buffer[..std::mem::take(&mut filled)])?;
            }
        }
        (self.stored, self.filled) = (stored, filled);
        Ok(())
    }
}

/// A list gains this many entries at a time. More need fewer calls, and touch memory sooner.
const STEP: usize = 64;

/// Lengthens a list of symbols. It reserves only a quarter more at a time, where `Vec` would
/// double, since the lists are much of a decoder's memory.
#[cold]
pub fn grow<T: Clone + Default>(list: &mut Vec<T>) -> Result<()> {
    if list.len() == list.capacity() {
        list.try_reserve_exact(STEP + list.len() / 4)?;
    }
    list.resize(list.capacity().min(list.len() + STEP), T::default());
    Ok(())
}
