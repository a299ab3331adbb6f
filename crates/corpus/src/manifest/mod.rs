//! What a corpus holds and where it comes from.

mod builtin;
mod format;
mod model;

use std::path::Path;

pub(crate) use format::read_builtin;
pub use model::{Manifest, Member};
pub(crate) use model::{Origin, Parent};

use crate::{Error, Result};

impl Manifest {
    /// The built-in corpora, sorted by name.
    pub fn builtin() -> Result<Vec<Manifest>> {
        builtin::names().map(read_builtin).collect()
    }

    /// A built-in corpus by its name in any case, or a user's manifest by its path.
    pub fn find(name_or_path: &str) -> Result<Manifest> {
        let path = Path::new(name_or_path);
        let looks_like_path = name_or_path.contains(std::path::is_separator)
            || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let is_path = looks_like_path || path.exists();
        if !is_path || builtin::find(name_or_path).is_ok() {
            return read_builtin(name_or_path);
        }
        if path.is_dir() {
            let cause = "a folder, not a manifest; to measure its files, give it without --corpus";
            return Err(Error::path(path, cause));
        }
        format::read_file(path, 0)
    }
}
