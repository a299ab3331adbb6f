//! External programs as codecs.
//!
//! A [`definition`] has two [`command`]s, and a [`survey`] finds the files that they use. In a job,
//! the [`codec`] makes each [`call`] in a [`workspace`], through a [`launcher`], and then finds its
//! [`output`].

mod advice;
mod call;
mod codec;
mod command;
mod definition;
mod handover;
mod identity;
mod inventory;
mod kinds;
pub(crate) mod known;
mod last_words;
pub(crate) mod launcher;
mod libraries;
mod mentions;
mod names;
mod output;
mod parameters;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "not_unix.rs")]
mod platform;
mod scope;
mod search_paths;
mod shell;
mod survey;
mod version;
mod workspace;

pub(crate) use codec::ProgramCodec;
pub use definition::Program;
pub(crate) use handover::Original;
