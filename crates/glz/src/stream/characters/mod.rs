//! The paper's model (sections 4 and 6). A reference is a leading character, predicted from the
//! characters before it, and then a choice from the dictionary or from a move-to-front queue.
//!
//! Both directions share each part of it, through [`Coder`](crate::entropy::coder::Coder).

mod context;
mod decode;
mod dictionary;
mod encode;
mod entry;
mod frequency;
mod leading;
mod plan;
mod queues;
mod references;

pub use context::Features;
pub use decode::decoder;
pub use encode::encode;
