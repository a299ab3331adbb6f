//! A suite file with its codecs looked up.

use std::path::{Path, PathBuf};

use ltcb_corpus::text_file;
use ltcb_results::{Result, RunDescription, Settings};

use crate::spec::{Registry, Spec};

/// The data and codecs that a suite file asks for. Relative paths in it start at its own folder.
///
/// It has no place for settings. [`RunDescription::read_suite`] reads any suite.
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
    /// Reads a suite, and adds its programs to `registry`. One with settings is refused, since to
    /// ignore them would give other sizes than it asks for.
    pub fn read(path: &Path, registry: &mut Registry) -> Result<Self> {
        let description = RunDescription::read_suite(path)?;
        if description.settings != Settings::default() || description.jobs.is_some() {
            let cause = "the suite has settings, which this program cannot apply";
            return Err(text_file::error_at(path, 1, cause).into());
        }
        let specs =
            registry.specs_of(&description).map_err(|error| error.located_in_suite(path))?;
        Ok(Self { corpora: description.corpora, paths: description.paths, specs })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_refused_and_not_ignored() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let read = |text: &str| {
            std::fs::write(&file, text).unwrap();
            Suite::read(file.path(), &mut Registry::new([]))
        };
        assert_eq!(read("corpora = ['calgary']").unwrap().corpora, ["calgary"]);
        let error = read("corpora = ['calgary']\nblock_size = 64").unwrap_err();
        assert!(error.to_string().contains("has settings"), "{error}");
    }
}
