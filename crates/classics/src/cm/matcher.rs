//! The match model: what followed the last time that the latest bytes occurred.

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
