//! The key for a library's own threading.

use ltcb_codec::Key;

pub(crate) const NAME: &str = "threads";

pub(crate) const fn key(help: &'static str) -> Key {
    Key::integer(NAME, help, 1, 256, "1").omitted_at_default()
}
