//! Space modelling: after certain bytes, a word of letters is assumed to have a space before it.

pub(crate) fn predicts_space(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'.' | b',' | b']' | b'}' | b')')
}

/// What the model does before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    Nothing,
    /// The space before it was predicted, and is left out.
    Removed,
    /// A space was predicted and there is none, which takes a special symbol.
    NoSpace,
}

/// The last two bytes of the text so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context([u8; 2]);

impl Context {
    /// Moves past `token`, and says what happens before it.
    #[inline]
    pub fn advance(&mut self, token: &[u8]) -> Spacing {
        let (Self([earlier, previous]), Some(&last)) = (*self, token.last()) else {
            return Spacing::Nothing;
        };
        // A longer token is a word, so its last byte is no space and the one before does not
        // matter.
        self.0 = [previous, last];
        match previous {
            _ if !last.is_ascii_alphabetic() => Spacing::Nothing,
            b' ' if predicts_space(earlier) => Spacing::Removed,
            _ if predicts_space(previous) => Spacing::NoSpace,
            _ => Spacing::Nothing,
        }
    }
}
