//! Brotli's encoder would end the process when an allocation fails. This is a program of its own
//! because it replaces the allocator.
#![cfg(test)]
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use ltcb_codec::Error;
use ltcb_testkit::{Subject, prose};

/// Smaller blocks are never refused or counted: the test and the unwinding need some.
const LARGE: usize = 1024;

thread_local! {
    /// How many more large blocks this thread is given.
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
    /// How many it has allocated, less those that it has freed.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

// SAFETY: every block comes from the system's allocator, and goes back to it.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE {
            let Some(allowed) = ALLOWED.get().checked_sub(1) else { return ptr::null_mut() };
            ALLOWED.set(allowed);
            HELD.set(HELD.get() + 1);
        }
        // SAFETY: the caller makes the same promises to us.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - isize::from(layout.size() >= LARGE));
        // SAFETY: the caller makes the same promises to us.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn brotli_reports_a_failure_of_each_allocation_and_leaks_nothing() {
    let original = prose(1, 5000);
    for spec in ["brotli:1", "brotli:5", "brotli:11"] {
        let subject = Subject::of_spec(ltcb_baselines::FAMILIES, spec);
        let expected = Subject::of_spec(ltcb_baselines::FAMILIES, spec).compress(&original);
        let mut output = Vec::with_capacity(original.len());
        for allowed in 0.. {
            output.clear();
            let held = HELD.get();
            ALLOWED.set(allowed);
            let result = subject.codec.compress(&original, &mut output);
            ALLOWED.set(usize::MAX);
            if !matches!(result, Err(Error::OutOfMemory)) {
                assert!(allowed > 1 && result.is_ok() && output == expected, "{spec}: {result:?}");
                break;
            }
            assert_eq!(HELD.get(), held, "{subject} with {allowed} blocks");
        }
    }
}
