//! The symbols of one lane, in 32 buckets.
//!
//! The first buckets are distances in a ring of the latest uses, which does the work of the paper's
//! queues. The rest are the dictionary, from the most frequent symbols to those with one instance left.
//! A frequent symbol keeps its bucket. A rare one drops a bucket with each use, and at last off the end.

use std::hint::select_unpredictable;

use ltcb_codec::{Error, Result};

use super::rans::MOST_CHOICES;
use crate::kernel::LANES;
use crate::stream::grow::grow;

pub const BUCKETS: usize = LANES;
/// How many uses the ring remembers.
pub const RING: u32 = 64;
/// These hold distances 0, 1, 2 to 3, 4 to 7, and so on.
const RING_BUCKETS: usize = RING.ilog2() as usize + 1;
/// A symbol's rank says which bucket it starts in. Up to this one, it is its count of instances.
pub const MOST_COUNTED: u8 = 11;
pub const HIGHEST_RANK: u8 = (BUCKETS - RING_BUCKETS) as u8;
/// The longest string that an [`Entry`] can stand for.
pub const LONGEST_STRING: u32 = (1 << 24) - 1;

/// A symbol as a lane holds it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry(u64);

impl Entry {
    /// `name` is below 2^31: for the decoder, where its string starts, and for the encoder, its number.
    #[inline(always)]
    pub fn new(name: u32, bytes: u32, row: u8, ergodic: bool) -> Self {
        Self(
            u64::from(ergodic) << 63
                | u64::from(name) << 32
                | u64::from(bytes << 8)
                | u64::from(row),
        )
    }

    #[inline(always)]
    pub fn name(self) -> u32 {
        (self.0 >> 32) as u32 & i32::MAX.cast_unsigned()
    }

    /// It is 0 in a part of the ring that nothing has reached yet.
    #[inline(always)]
    pub fn bytes(self) -> u32 {
        self.0 as u32 >> 8
    }

    #[inline(always)]
    pub fn row(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    fn is_ergodic(self) -> bool {
        self.0 >> 63 != 0
    }
}

pub struct Lane {
    /// The ring, and then the dictionary.
    list: Vec<Entry>,
    /// Where each bucket starts, and where the last ends. In the ring these are distances.
    starts: [u32; BUCKETS + 1],
    /// How many uses have gone into the ring.
    remembered: u32,
}

impl Lane {
    pub fn new() -> Self {
        Self {
            list: vec![Entry::default(); RING as usize],
            starts: std::array::from_fn(|bucket| (1 << bucket.min(RING_BUCKETS)) / 2),
            remembered: 0,
        }
    }

    #[inline(always)]
    pub fn remembered(&self) -> u32 {
        self.remembered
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

    /// Uses the symbol at `place`, in `bucket`. `moved` is told the new places in the dictionary.
    #[inline(always)]
    pub fn take(&mut self, bucket: usize, place: u32, mut moved: impl FnMut(Entry, u32)) -> Entry {
        let in_ring = self.remembered.wrapping_add(!place) % RING;
        let at = select_unpredictable(bucket < RING_BUCKETS, in_ring, place);
        let entry = self.list[at as usize];
        // To drop a bucket, it trades places with the last of its own.
        let drops = bucket >= BUCKETS - usize::from(MOST_COUNTED);
        let end = &mut self.starts[bucket % BUCKETS + 1];
        *end -= u32::from(drops);
        let last = select_unpredictable(drops, *end, at);
        let other = std::mem::replace(&mut self.list[last as usize], entry);
        self.list[at as usize] = other;
        if drops {
            moved(other, at);
            moved(entry, last);
        }
        self.remember(entry);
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
        self.remember(entry);
        let mut gap = self.starts[BUCKETS];
        if gap as usize == self.list.len() {
            if gap >= MOST_CHOICES / 2 {
                return Err(Error::damaged("it has too many symbols"));
            }
            grow(&mut self.list)?;
        }
        // The first of each rarer bucket moves to that bucket's end, which leaves a gap.
        for start in self.starts.iter_mut().rev().take(rank.min(HIGHEST_RANK).into()) {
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

    #[inline(always)]
    fn remember(&mut self, entry: Entry) {
        let slot = &mut self.list[(self.remembered % RING) as usize];
        *slot = select_unpredictable(entry.is_ergodic(), *slot, entry);
        self.remembered = self.remembered.wrapping_add(u32::from(!entry.is_ergodic()));
    }
}
