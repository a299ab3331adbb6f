//! The symbols of one lead class, in 32 buckets.
//!
//! The first buckets are ranges of distances in a ring buffer of the latest uses, which does the
//! work of the paper's queues. The rest are the dictionary, from the most frequent symbols to those
//! with one instance left. A frequent symbol stays in its bucket. A rare one moves to the next
//! bucket with each use, and leaves the dictionary after its last.

use std::hint::select_unpredictable;

use ltcb_codec::{Error, Result};

use crate::entropy::rans::MAX_CHOICES;
use crate::kernel::TABLE_CHOICES;
use crate::stream::expand::grow;

pub const BUCKETS: usize = TABLE_CHOICES;
/// How many uses the ring holds.
pub const RING_LENGTH: u32 = 64;
/// These hold distances 0, 1, 2 to 3, 4 to 7, and so on.
pub const RING_BUCKETS: usize = RING_LENGTH.ilog2() as usize + 1;
/// A symbol's rank says which bucket it starts in. Up to this one, it is its count of instances.
pub const MAX_COUNTED: u8 = 11;
pub const MAX_RANK: u8 = (BUCKETS - RING_BUCKETS) as u8;
/// The longest string that an [`Entry`] can stand for.
pub const MAX_STRING_BYTES: u32 = (1 << 24) - 1;

/// A symbol, packed from the highest bit down: the ergodicity bit, 31 bits of id, 24 bits of
/// length in bytes, and 8 bits of context class.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry(u64);

impl Entry {
    /// `id` is below 2^31. The decoder gives the string's start in the store, and the encoder the
    /// symbol's number.
    #[inline(always)]
    pub fn new(id: u32, bytes: u32, context_class: u8, ergodic: bool) -> Self {
        Self(
            u64::from(ergodic) << 63
                | u64::from(id) << 32
                | u64::from(bytes << 8)
                | u64::from(context_class),
        )
    }

    #[inline(always)]
    pub fn id(self) -> u32 {
        (self.0 >> 32) as u32 & i32::MAX.cast_unsigned()
    }

    /// The length of its string. It is 0 in a slot of the ring that has not been written yet.
    #[inline(always)]
    pub fn bytes(self) -> u32 {
        self.0 as u32 >> 8
    }

    #[inline(always)]
    pub fn context_class(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    fn is_ergodic(self) -> bool {
        self.0 >> 63 != 0
    }
}

pub struct Buckets {
    /// The ring, and then the dictionary.
    list: Vec<Entry>,
    /// Where each bucket starts, and where the last ends. In the ring these are distances.
    starts: [u32; BUCKETS + 1],
    /// How many uses have gone into the ring.
    ring_pushes: u32,
}

impl Buckets {
    pub fn new() -> Self {
        Self {
            list: vec![Entry::default(); RING_LENGTH as usize],
            starts: std::array::from_fn(|bucket| (1 << bucket.min(RING_BUCKETS)) / 2),
            ring_pushes: 0,
        }
    }

    #[inline(always)]
    pub fn ring_pushes(&self) -> u32 {
        self.ring_pushes
    }

    /// The first place in `bucket`, and how many it has.
    #[inline(always)]
    pub fn places(&self, bucket: usize) -> (u32, u32) {
        let start = self.starts[bucket % BUCKETS];
        (start, self.starts[bucket % BUCKETS + 1] - start)
    }

    /// The bucket that holds `place`.
    #[inline(always)]
    pub fn bucket_of(&self, place: u32) -> usize {
        self.starts[1..].iter().map(|end| u32::from(*end <= place)).sum::<u32>() as usize
    }

    /// Uses the symbol at `place`, in `bucket`. `moved` is called with each entry that moves in the
    /// dictionary, and its new place.
    ///
    /// The bucket is unpredictable, so every kind of bucket takes the same steps, with no branch.
    #[inline(always)]
    pub fn take(&mut self, bucket: usize, place: u32, mut moved: impl FnMut(Entry, u32)) -> Entry {
        // 1. Find the entry. In the ring `place` is a distance back, and `!place` is `-1 - place`.
        let in_ring = self.ring_pushes.wrapping_add(!place) % RING_LENGTH;
        let at = select_unpredictable(bucket < RING_BUCKETS, in_ring, place);
        let entry = self.list[at as usize];
        // 2. A counted symbol now has one instance fewer, and belongs in the next bucket. Moving
        // the boundary back by one gives that bucket the last slot of this one.
        let drops = bucket >= BUCKETS - usize::from(MAX_COUNTED);
        let end = &mut self.starts[bucket % BUCKETS + 1];
        *end -= u32::from(drops);
        // 3. Swap the entry into that slot. A symbol that stays is swapped with itself.
        let last = select_unpredictable(drops, *end, at);
        let other = std::mem::replace(&mut self.list[last as usize], entry);
        self.list[at as usize] = other;
        if drops {
            moved(other, at);
            moved(entry, last);
        }
        // 4. Record the use, so that the next one can be coded as a distance.
        self.push_to_ring(entry);
        entry
    }

    /// Adds a symbol that has just been defined. Rank 0 is for one that only the ring needs.
    #[inline(always)]
    pub fn insert(
        &mut self,
        entry: Entry,
        rank: u8,
        mut moved: impl FnMut(Entry, u32),
    ) -> Result<()> {
        self.push_to_ring(entry);
        let mut gap = self.starts[BUCKETS];
        if gap as usize == self.list.len() {
            if gap >= MAX_CHOICES / 2 {
                return Err(Error::damaged("it has too many symbols"));
            }
            grow(&mut self.list)?;
        }
        // The first of each rarer bucket moves to that bucket's end, which leaves a gap.
        for start in self.starts.iter_mut().rev().take(rank.min(MAX_RANK).into()) {
            self.list[gap as usize] = self.list[*start as usize];
            if gap != *start {
                moved(self.list[gap as usize], gap);
            }
            gap = *start;
            *start += 1;
        }
        self.list[gap as usize] = entry;
        moved(entry, gap);
        Ok(())
    }

    /// Does nothing for an ergodic symbol, without a branch.
    #[inline(always)]
    fn push_to_ring(&mut self, entry: Entry) {
        let slot = &mut self.list[(self.ring_pushes % RING_LENGTH) as usize];
        *slot = select_unpredictable(entry.is_ergodic(), *slot, entry);
        self.ring_pushes = self.ring_pushes.wrapping_add(u32::from(!entry.is_ergodic()));
    }
}
