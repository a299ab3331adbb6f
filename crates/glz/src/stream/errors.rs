//! The errors that the decoders of both models share.

use ltcb_codec::Error;

#[cold]
pub fn no_such_symbol() -> Error {
    Error::damaged("it refers to a symbol that does not exist")
}

#[cold]
pub fn wrong_length() -> Error {
    Error::damaged("it is not as long as it declares")
}
