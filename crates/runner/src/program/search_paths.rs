//! Variables that list folders, which may be relative to the user's own.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

const VARIABLES: [&str; 6] =
    ["PATH", "LD_LIBRARY_PATH", "CLASSPATH", "PYTHONPATH", "PERL5LIB", "NODE_PATH"];

/// `list` with each of its folders starting at `base`.
pub fn made_absolute(list: &OsStr, base: &Path) -> OsString {
    let folders = env::split_paths(list).map(|folder| base.join(folder));
    env::join_paths(folders).unwrap_or_else(|_| list.to_owned())
}

/// Those of this process that would mean something else in another folder, as they must be there.
pub fn for_another_folder() -> impl Iterator<Item = (&'static str, OsString)> {
    VARIABLES.into_iter().filter_map(|name| {
        let list = env::var_os(name).filter(|list| !list.is_empty())?;
        let is_relative = |folder: PathBuf| folder.is_relative() && folder != Path::new("");
        let current = env::split_paths(&list).any(is_relative).then(env::current_dir)?.ok()?;
        Some((name, made_absolute(&list, &current)))
    })
}
