//! The hash table of bit histories.
//!
//! A slot holds a check byte and the 15 histories of one nibble in one context, as a binary tree
//! numbered from 1. A hash picks one cache line of four slots, so a context costs two misses a
//! byte. The low levels use slots of twice the size, and usually one for a whole byte.

use ltcb_codec::Result;
use memmap2::MmapMut;
use prefetch_index::prefetch_index;

use super::hashing::{bucket, zeroed};
use super::history::Histories;

const LINE: usize = 64;

pub(super) struct Table<const SLOT: usize = 16>(MmapMut);

impl<const SLOT: usize> Table<SLOT> {
    const WAYS: usize = LINE / SLOT;

    pub fn new(bytes: usize) -> Result<Self> {
        Ok(Self(zeroed(bytes.next_multiple_of(LINE).max(LINE))?))
    }

    /// Starts to bring a hash's line into the cache.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch_index(&*self.0, bucket(hash, self.0.len() / LINE) * LINE);
    }

    /// Where a hash's slot starts. A new context takes the least used slot of its line.
    #[inline(always)]
    pub fn find(&mut self, hash: u64, histories: &Histories) -> usize {
        let (lines, _) = self.0.as_chunks_mut::<LINE>();
        let (line, check) = (bucket(hash, lines.len()), (hash as u8).max(1));
        let (slots, _) = lines[line].as_chunks_mut::<SLOT>();
        let ways = Self::WAYS;
        // Which slot matches is unpredictable, so all are compared without a branch.
        let matches = (0..ways).fold(0, |all, way| all | u32::from(slots[way][0] == check) << way);
        let mut way = matches.trailing_zeros() as usize;
        if matches == 0 {
            let uses = |way: usize| usize::from(histories.total(slots[way][1]));
            way = (0..ways).map(|way| uses(way) * ways + way).fold(usize::MAX, usize::min) % ways;
            slots[way] = [0; SLOT];
            slots[way][0] = check;
        }
        line * LINE + way * SLOT
    }

    #[inline(always)]
    pub fn histories(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
