//! Allocation that reports a lack of memory as an error.

use ltcb_codec::{Error, Result};

/// An empty vector with room for `capacity` items. Pages that are never used are never touched.
pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// Like `vec![item; length]`, but running out of memory is an error.
pub(crate) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    let mut items = reserved(length)?;
    items.resize(length, item);
    Ok(items)
}

/// A table on the heap whose size the compiler knows.
pub(crate) fn table<T: Clone, const N: usize>(fill: T) -> Result<Box<[T; N]>> {
    filled(fill, N)?.try_into().map_err(|_| Error::OutOfMemory)
}

/// Like [`Vec::push`], but running out of memory is an error.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}
