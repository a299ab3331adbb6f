//! The match model: what followed the last time that the latest bytes occurred.

use std::hint::select_unpredictable;

use ltcb_codec::Result;
use memmap2::MmapMut;
use prefetch_index::prefetch_index;

use super::hashing::{bucket, hash, zeroed};

/// Longer matches count as this long.
pub(super) const MAX_LENGTH: usize = 31;

/// `HASHED` bytes, at most 16, are hashed to find a match.
pub(super) struct Matcher<const HASHED: usize> {
    /// By hash, the position that followed, in four bytes.
    positions: MmapMut,
    /// The entry for the bytes before the last. It is read a byte late, so that it is in the cache.
    entry: usize,
    /// Where the predicted byte is in the history.
    position: usize,
    /// How many bytes before it agree with the latest.
    length: usize,
}

impl<const HASHED: usize> Matcher<HASHED> {
    pub fn new(bytes: usize) -> Result<Self> {
        Ok(Self { positions: zeroed(bytes.max(4))?, entry: 0, position: 0, length: 0 })
    }

    /// The predicted byte and the length of its match. Call it once for each byte.
    /// `recent` is the end of `history`, the latest byte lowest.
    #[inline]
    pub fn predict(&mut self, history: &[u8], recent: u128) -> (u8, usize) {
        let Some(last) = history.last() else { return (0, 0) };
        // A match is followed past a wrong byte, since it often resumes.
        let still_matches = history[self.position] == *last && self.position + 1 < history.len();
        self.length = if still_matches { (self.length + 1).min(MAX_LENGTH) } else { 0 };
        self.position = (self.position + 1).min(history.len() - 1);

        let (positions, _) = self.positions.as_chunks_mut();
        let candidate = u32::from_ne_bytes(positions[self.entry]) as usize;
        positions[self.entry] = (history.len() as u32).to_ne_bytes();
        let key = recent & (u128::MAX >> (128 - 8 * HASHED));
        self.entry = bucket(hash((key >> 64) as u64, key as u64), positions.len());
        prefetch_index(positions, self.entry);
        if self.length < HASHED {
            let pairs = history[..candidate].iter().rev().zip(history.iter().rev());
            let length = pairs.take(MAX_LENGTH).take_while(|(then, now)| then == now).count();
            if length > HASHED {
                (self.position, self.length) = (candidate, length);
            }
        }
        (history[self.position], self.length)
    }
}

/// The length of a match when it is found.
pub(super) const NEW_LENGTH: usize = 6;
/// A match that has been right for this many bytes is not replaced.
const KEPT_LENGTH: usize = 3;

/// The match model of the low levels. It trusts a check and does not compare the text, which would
/// cost a cache miss and a mispredicted branch.
pub(super) struct UncheckedMatcher {
    /// By hash, a check in four bytes above the position that followed.
    entries: MmapMut,
    /// The hash of the eight bytes before the last. Its entry is read a byte late, from the cache.
    key: u64,
    /// Where the predicted byte is in the history.
    position: usize,
    /// How many bytes the match has predicted, on top of [`NEW_LENGTH`] until one is wrong.
    length: usize,
}

impl UncheckedMatcher {
    pub fn new(bytes: usize) -> Result<Self> {
        Ok(Self { entries: zeroed(bytes.max(8))?, key: 0, position: 0, length: 0 })
    }

    /// As [`Matcher::predict`].
    #[inline(always)]
    pub fn predict(&mut self, history: &[u8], recent: u64) -> (u8, usize) {
        let Some(end) = history.len().checked_sub(1) else { return (0, 0) };
        let still_matches = (history[self.position] == recent as u8) & (self.position < end);
        self.length = (self.length + 1).min(MAX_LENGTH) * usize::from(still_matches);
        self.position = (self.position + 1).min(end);

        let (entries, _) = self.entries.as_chunks_mut();
        // The last byte is in the check, though not in the entry's place.
        let check = (self.key << 8 | recent & 0xff) as u32;
        let place = bucket(self.key, entries.len());
        let entry = &mut entries[place];
        let found = u64::from_ne_bytes(*entry);
        *entry = (u64::from(check) << 32 | u64::from(history.len() as u32)).to_ne_bytes();
        let is_better = ((found >> 32) as u32 == check) & (self.length < KEPT_LENGTH);
        self.position = select_unpredictable(is_better, found as u32 as usize, self.position);
        self.length = select_unpredictable(is_better, NEW_LENGTH, self.length);
        self.key = hash(0, recent);
        prefetch_index(&*entries, bucket(self.key, entries.len()));
        (history[self.position], self.length)
    }
}
