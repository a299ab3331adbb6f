//! How ltcb replaces, locks, hashes and reads files, and what it must not write into them.

mod credentials;
mod input;
mod lock;
mod marker;
pub mod pipe;
mod replacement;
mod target;
mod temporary;
mod text;

pub use credentials::hide_credentials;
pub use input::{Input, executable_sha256, sha256_file, sha256_hex};
pub use lock::Lock;
pub use replacement::Replacement;
pub use target::{Descriptor, Target};
pub use temporary::{Anonymous, Temporary, remove_temporaries_before_exit};
pub use text::{FileError, TextFile, TextKind, starts_as_own_json};
