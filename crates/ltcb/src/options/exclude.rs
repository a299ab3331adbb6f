use std::path::PathBuf;

use ltcb_results::RunDescription;

#[derive(clap::Args)]
pub struct ExcludeOption {
    /// Leave out the files and folders that fit this, such as '*.gz' or build/. May be repeated
    #[arg(long = "exclude", value_name = "PATTERN")]
    pub patterns: Vec<String>,
}

impl ExcludeOption {
    /// A description of this data, and nothing else.
    pub fn data(&self, corpora: &[String], paths: &[PathBuf]) -> RunDescription {
        let mut description = RunDescription::default();
        description.corpora = corpora.into();
        description.paths = paths.into();
        description.exclude.clone_from(&self.patterns);
        description
    }
}
