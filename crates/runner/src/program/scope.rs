use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::search_paths::made_absolute;

/// What the words of a command are looked up in.
#[derive(Clone)]
pub struct Scope {
    /// The user's folder.
    pub base: PathBuf,
    /// Where `cd` has gone from there.
    pub folder: PathBuf,
    path: Option<OsString>,
    pub library_path: Option<OsString>,
    /// The script that the words are in, unless the user typed them.
    pub script: Option<PathBuf>,
    /// Whether that script was found on `PATH`, and so knows nothing of the user's folder.
    pub is_installed: bool,
    pub depth: usize,
}

impl Scope {
    pub fn new(base: &Path) -> Self {
        let [path, library_path] = ["PATH", "LD_LIBRARY_PATH"].map(|name| {
            let list = env::var_os(name).filter(|list| !list.is_empty())?;
            Some(made_absolute(&list, &env::current_dir().unwrap_or_else(|_| base.into())))
        });
        let (base, folder) = (base.into(), PathBuf::new());
        Self { base, folder, path, library_path, script: None, is_installed: false, depth: 0 }
    }

    /// For a text that one of these words gives to a shell.
    pub fn deeper(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    pub fn executable(&self, name: &str) -> Option<PathBuf> {
        let found = which::which_in(name, self.path.as_ref(), self.base.join(&self.folder));
        std::path::absolute(found.ok()?).ok()
    }

    pub fn file(&self, name: &str) -> Option<PathBuf> {
        Some(self.base.join(&self.folder).join(name)).filter(|path| path.is_file())
    }

    pub fn assign(&mut self, name: &str, value: &str) {
        let list = || Some(made_absolute(value.as_ref(), &self.base.join(&self.folder)));
        match name {
            "PATH" => self.path = list(),
            "LD_LIBRARY_PATH" => self.library_path = list(),
            _ => {}
        }
    }
}
