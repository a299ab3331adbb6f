use std::ffi::OsString;

use ltcb_results::NamedFile;
use ltcb_runner::{Registry, Spec};

use crate::claims;

#[derive(clap::Args)]
pub struct DictionaryOptions {
    /// A dictionary, for a spec with dictionary=NAME. May be repeated
    #[arg(long = "dictionary", num_args = 2, value_names = ["NAME", "FILE"])]
    dictionaries: Vec<OsString>,
}

impl DictionaryOptions {
    pub fn files(&self) -> Vec<NamedFile> {
        named_files(&self.dictionaries)
    }

    pub fn refuse_unused(&self, specs: &[Spec]) -> ltcb_runner::Result<()> {
        Spec::refuse_unused(&self.files(), specs)
    }

    /// `registry` with these dictionaries, which no output may then replace.
    pub fn added_to(&self, registry: &Registry) -> anyhow::Result<Registry> {
        let mut registry = registry.clone();
        for dictionary in self.files() {
            registry.add_dictionary(&dictionary)?;
            claims::declare_input(&dictionary.path)?;
        }
        Ok(registry)
    }
}

/// The values of an option that takes a name and a file.
pub fn named_files(values: &[OsString]) -> Vec<NamedFile> {
    let pairs = values.as_chunks().0.iter();
    pairs.map(|[name, path]| NamedFile::new(&name.to_string_lossy(), path)).collect()
}
