//! The threads and the memory that the encoder needs.

use ltcb_codec::{Error, Result};

use crate::block::BLOCK_BYTES;
use crate::options::Options;

/// Below this size, sharing out the work costs more than it saves.
const THREADS_FROM_BYTES: usize = 1 << 16;
/// About how many bytes of memory the encoder takes on text, for each byte of a block.
const WORK_PER_BYTE: usize = 5;

/// Runs `work` on threads of its own, unless a trial allocation shows that memory is short.
pub fn with_resources<T: Send>(
    input: &[u8],
    options: &Options,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(input.len().min(BLOCK_BYTES).saturating_mul(WORK_PER_BYTE))?;
    drop(std::hint::black_box(probe));
    let threads = if input.len() < THREADS_FROM_BYTES { 1 } else { options.thread_count() };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    Ok(pool.install(work))
}
