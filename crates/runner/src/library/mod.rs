//! A codec in a shared object, with the functions of `include/ltcb.h`.
//!
//! Only a worker ever loads one, since it may crash.

mod codec;
mod definition;
mod exports;

pub use codec::{GUARD_BYTES, LibraryCodec};
pub use definition::{Description, Keys, Library};
pub use exports::describe;
