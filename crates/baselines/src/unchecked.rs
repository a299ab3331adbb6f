//! For decoders that panic on damaged data, where others return an error.

use std::panic::{self, AssertUnwindSafe};

use ltcb_codec::{Error, Result};

/// Runs `decode`, and reports its panic as damage. Whatever it changed must then be dropped.
pub(crate) fn catching_damage<T>(decode: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(decode)).map_err(|_| Error::damaged("it does not decode"))
}
