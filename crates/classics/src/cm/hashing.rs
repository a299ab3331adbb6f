//! What the hash tables of bit histories and of matches share.

use ltcb_codec::{Error, Result};
use memmap2::MmapMut;

/// Memory for a hash table. Being mapped, it is aligned to cache lines, and zero until it is
/// touched.
pub(super) fn zeroed(bytes: usize) -> Result<MmapMut> {
    let memory = MmapMut::map_anon(bytes).map_err(|_| Error::OutOfMemory)?;
    // Large pages save most lookups a page walk. If they are refused, the table is only slower.
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    Ok(memory)
}

/// Folds `value` into a hash, all of whose bits depend on both.
pub(super) fn hash(seed: u64, value: u64) -> u64 {
    // 2^64 divided by the golden ratio.
    let product =
        (seed.rotate_left(23) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}

/// Maps a hash to a number below `count`, which is at most 2^32.
pub(super) fn bucket(hash: u64, count: usize) -> usize {
    (((hash >> 32) * count as u64) >> 32) as usize
}
