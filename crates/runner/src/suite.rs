//! A suite file with its codecs looked up.

use std::path::{Path, PathBuf};

use ltcb_results::{Result, RunDescription};

use crate::spec::{Registry, Spec};

/// The data and codecs that a suite file asks for. Relative paths in it start at its own folder.
///
/// [`RunDescription::read_suite`] gives the suite's settings too.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Suite {
    /// Names of built-in corpora, and paths of manifests.
    pub corpora: Vec<String>,
    /// The user's own files and folders.
    pub paths: Vec<PathBuf>,
    /// Its codecs, then each of its programs alone.
    pub specs: Vec<Spec>,
}

impl Suite {
    /// Reads a suite, and adds its programs to `registry`.
    pub fn read(path: &Path, registry: &mut Registry) -> Result<Self> {
        let description = RunDescription::read_suite(path)?;
        let specs =
            registry.specs_of(&description).map_err(|error| error.located_in_suite(path))?;
        Ok(Self { corpora: description.corpora, paths: description.paths, specs })
    }
}
