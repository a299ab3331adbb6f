//! Keys that several libraries have. At its default each is left out of a full spec, so that results
//! stored without it still match.

use ltcb_codec::Key;

/// Picks a library's barest format.
pub(crate) const fn raw(help: &'static str) -> Key {
    Key::switch("raw", help, false).omitted_at_default()
}

/// A library's own threading.
pub(crate) const fn threads(help: &'static str) -> Key {
    Key::integer("threads", help, 1, 256, "1").omitted_at_default()
}
