//! External programs as codecs.

mod codec;
mod command;
mod definition;
pub(crate) mod launcher;

pub(crate) use codec::ProgramCodec;
pub use definition::Program;
