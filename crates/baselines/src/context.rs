//! Keeps a library's context from one call to the next, so that making it is not timed.

#![expect(unsafe_code, reason = "a C library's context is a raw pointer")]

use std::sync::Mutex;

use ltcb_codec::{Error, Result};

/// Holds at most one context, which the first call makes.
pub(crate) struct Kept<T>(Mutex<Option<T>>);

impl<T> Kept<T> {
    pub(crate) const fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// Runs `work` on the kept context, or on a new one if there is none or another thread has it.
    ///
    /// A context is dropped if `work` fails, so no call sees what a failure left behind.
    pub(crate) fn with(
        &self,
        create: impl FnOnce() -> Result<T>,
        work: impl FnOnce(&mut T) -> Result<()>,
    ) -> Result<()> {
        let Ok(mut slot) = self.0.try_lock() else { return work(&mut create()?) };
        let context = match &mut *slot {
            Some(context) => context,
            empty => empty.insert(create()?),
        };
        work(context).inspect_err(|_| *slot = None)
    }
}

/// Owns a live context of a C library.
pub(crate) struct Handle<T> {
    context: *mut T,
    free: unsafe fn(*mut T),
}

// SAFETY: the context is plain memory with one owner.
unsafe impl<T> Send for Handle<T> {}

impl<T> Handle<T> {
    /// # Safety
    /// `context` is null, for a lack of memory, or else is new, tied to no thread, and freed by `free`.
    pub(crate) unsafe fn new(context: *mut T, free: unsafe fn(*mut T)) -> Result<Self> {
        if context.is_null() { Err(Error::OutOfMemory) } else { Ok(Self { context, free }) }
    }

    pub(crate) fn get(&self) -> *mut T {
        self.context
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: the context is live, and is not used again.
        unsafe { (self.free)(self.context) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many calls the context has seen, this one included.
    fn count_call(kept: &Kept<u32>) -> u32 {
        let mut seen = 0;
        let count = |calls: &mut u32| {
            *calls += 1;
            seen = *calls;
            Ok(())
        };
        kept.with(|| Ok(0), count).unwrap();
        seen
    }

    #[test]
    fn a_context_is_kept_until_a_call_fails() {
        let kept = Kept::new();
        assert_eq!([count_call(&kept), count_call(&kept)], [1, 2]);
        assert!(kept.with(|| Ok(0), |_| Err(Error::OutOfMemory)).is_err());
        assert_eq!(count_call(&kept), 1);
    }

    #[test]
    fn a_call_does_not_wait_for_a_context_that_is_in_use() {
        let kept = Kept::new();
        let overlap = |_: &mut u32| {
            assert_eq!(count_call(&kept), 1);
            Ok(())
        };
        kept.with(|| Ok(10), overlap).unwrap();
        assert_eq!(count_call(&kept), 11);
    }
}
