//! External programs as codecs.
//!
//! A [`definition`] has two [`command`]s, each with the files that it has [`named`]. In a job, the
//! [`codec`] makes each [`call`] in a [`workspace`], through a [`launcher`], and then finds its
//! [`output`].

mod advice;
mod call;
mod codec;
mod command;
mod definition;
mod file_passing;
mod identity;
mod known;
pub(crate) mod launcher;
mod named;
mod names;
mod output;
mod parameters;
mod stderr_tail;
mod workspace;

pub(crate) use codec::ProgramCodec;
pub(crate) use definition::Program;
pub(crate) use file_passing::Original;
pub use known::{KnownTool, ToolLevels};
