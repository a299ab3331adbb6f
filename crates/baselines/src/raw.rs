//! The key that picks a library's barest format.

use ltcb_codec::Key;

pub(crate) const NAME: &str = "raw";

/// Off, it is left out of a full spec, so that results stored without the key still match.
pub(crate) const fn key(help: &'static str) -> Key {
    Key::switch(NAME, help, false).omitted_at_default()
}
