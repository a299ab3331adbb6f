//! Turns copy orders into text, as an LZ77 decoder does (section 2.1).
//!
//! Only the text inside definitions is kept. A rule's string is where it first came, so one inside
//! another takes no more room.

use std::io::Write;

use ltcb_codec::Result;
use prefetch_index::prefetch_index;

use crate::alphabet::Terminal;

/// A string this short is copied as one fixed block, whatever its length.
const WIDE: usize = 16;
/// How many orders ahead a string is fetched.
const AHEAD: usize = 16;
/// Text is passed on in pieces of about this size, which stay in the cache.
const PIECE: usize = 1 << 16;

/// An order to append a stored string to the text.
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

#[derive(Default)]
pub struct Orders {
    pub copies: Vec<Copy>,
    /// Each new terminal, after the index of the copy that takes it from the end of the store.
    pub terminals: Vec<(usize, Terminal)>,
}

impl Orders {
    pub fn clear(&mut self) {
        self.copies.clear();
        self.terminals.clear();
    }
}

pub struct Expander<'a> {
    output: &'a mut dyn Write,
    /// Has at least [`WIDE`] spare bytes after `stored`.
    store: Vec<u8>,
    stored: usize,
    piece: Vec<u8>,
    /// Below [`PIECE`] between orders.
    filled: usize,
}

impl<'a> Expander<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self { output, store: Vec::new(), stored: 0, piece: vec![0; PIECE + WIDE], filled: 0 }
    }

    pub fn expand(&mut self, orders: &Orders) -> Result<()> {
        let growth: usize = orders.copies.iter().map(|copy| copy.bytes_stored() as usize).sum();
        let needed = self.stored + growth + WIDE;
        self.store.try_reserve(needed.saturating_sub(self.store.len()))?;
        self.store.resize(needed, 0);

        let mut done = 0;
        for (index, terminal) in &orders.terminals {
            self.copy_all(&orders.copies[done..*index])?;
            self.store[self.stored..][..terminal.bytes().len()].copy_from_slice(terminal.bytes());
            done = *index;
        }
        self.copy_all(&orders.copies[done..])
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.output.write_all(&self.piece[..self.filled])?)
    }

    fn copy_all(&mut self, copies: &[Copy]) -> Result<()> {
        let (store, piece) = (self.store.as_mut_slice(), &mut self.piece[..PIECE + WIDE]);
        let (mut stored, mut filled) = (self.stored, self.filled);
        for (index, copy) in copies.iter().enumerate() {
            if let Some(later) = copies.get(index + AHEAD) {
                prefetch_index(&*store, later.from as usize);
            }
            let (from, bytes) = (copy.from as usize, copy.bytes() as usize);
            if bytes <= WIDE {
                let mut block = [0; WIDE];
                block.copy_from_slice(&store[from..][..WIDE]);
                store[stored..][..WIDE].copy_from_slice(&block);
                piece[filled % PIECE..][..WIDE].copy_from_slice(&block);
                filled += bytes;
            } else {
                store.copy_within(from..from + copy.bytes_stored() as usize, stored);
                if filled + bytes <= PIECE {
                    piece[filled..filled + bytes].copy_from_slice(&store[from..from + bytes]);
                    filled += bytes;
                } else {
                    self.output.write_all(&piece[..std::mem::take(&mut filled)])?;
                    self.output.write_all(&store[from..from + bytes])?;
                }
            }
            stored += copy.bytes_stored() as usize;
            if filled >= PIECE {
                self.output.write_all(&piece[..std::mem::take(&mut filled)])?;
            }
        }
        (self.stored, self.filled) = (stored, filled);
        Ok(())
    }
}
