//! Dictionaries from libzstd's trainer, which is also what the `lz4` tool's manual recommends.

use ltcb_codec::{Error, Result};
use zstd::zstd_safe::{self, zstd_sys};

/// A dictionary in zstd's own format: entropy tables, and then common strings.
pub(crate) fn for_zstd(samples: &[&[u8]], max_bytes: usize) -> Result<Vec<u8>> {
    let sizes = Vec::from_iter(samples.iter().map(|sample| sample.len()));
    let mut dictionary = Vec::new();
    dictionary.try_reserve_exact(max_bytes)?;
    zstd_safe::train_from_buffer(&mut dictionary, &samples.concat(), &sizes).map_err(|code| {
        Error::failed(format!("libzstd's trainer says: {}", zstd_safe::get_error_name(code)))
    })?;
    Ok(dictionary)
}

/// The strings alone, and no more of them than a match within `WINDOW` bytes can reach.
#[expect(unsafe_code, reason = "the safe crate does not offer the size of the tables")]
pub(crate) fn for_window<const WINDOW: usize>(
    samples: &[&[u8]],
    max_bytes: usize,
) -> Result<Vec<u8>> {
    let whole = for_zstd(samples, max_bytes.min(WINDOW))?;
    // SAFETY: it only reads the bytes. An error code is larger than any length.
    let tables = unsafe { zstd_sys::ZDICT_getDictHeaderSize(whole.as_ptr().cast(), whole.len()) };
    Ok(whole.get(tables..).unwrap_or(&whole).to_vec())
}
