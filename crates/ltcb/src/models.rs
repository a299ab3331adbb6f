//! Where `lm`'s models come from: a folder, or the Hugging Face Hub.

use std::path::PathBuf;
use std::sync::Arc;

use ltcb_codec::ModelFolder;
use ltcb_corpus::{Cache, Content, HubFile, Repository};
use ltcb_files::FileError;
use ltcb_lm::{CONFIG, DEFAULT_FILES, DEFAULT_NAME, DEFAULT_REPOSITORY, DEFAULT_REVISION};
use ltcb_results::NamedFile;
use ltcb_runner::{ModelStore, NamedKind, Result};

use crate::progress::Transfers;

pub struct Store {
    pub cache: Arc<Cache>,
    /// Nothing is downloaded, and a model that is not at hand has no hash.
    pub is_dry: bool,
}

impl ModelStore for Store {
    fn default_model(&self) -> (NamedFile, String) {
        (
            NamedFile::new(DEFAULT_NAME, DEFAULT_REPOSITORY),
            ltcb_lm::default_model(PathBuf::new()).sha256,
        )
    }

    fn locate(&self, NamedFile { name, path }: &NamedFile) -> Result<ModelFolder> {
        let refuse = |error: FileError| NamedKind::Model.refusal(name)(error.to_string());
        let is_pinned = path.as_os_str() == DEFAULT_REPOSITORY;
        if path.is_dir() && !is_pinned {
            return ltcb_lm::identify(path).map_err(refuse);
        }
        let Some(repository) = path.to_str().and_then(|name| self.cache.repository(name)) else {
            let cause = format!("{} is neither a folder nor an OWNER/REPOSITORY", path.display());
            return Err(NamedKind::Model.refusal(name)(cause));
        };
        if is_pinned {
            return self.pinned(&repository);
        }
        let cached =
            repository.cached_main().map(|commit| ltcb_lm::identify(&repository.snapshot(&commit)));
        match cached {
            Some(Ok(model)) => return Ok(model),
            _ if self.is_dry => {
                return Ok(ModelFolder { path: path.clone(), bytes: 0, sha256: String::new() });
            }
            _ => {}
        }

        let progress = Transfers::default();
        let mut main = repository.main(&progress)?;
        let folder = repository.snapshot(&main.commit);
        main.files.retain(|file| ltcb_lm::is_part_of_model(&file.name));
        // Another shape is refused before its weights are downloaded.
        main.files.sort_by_key(|file| file.name != CONFIG);
        for file in &main.files {
            repository.fetch(&main.commit, file, &progress)?;
            ltcb_lm::check_shape(&folder).map_err(refuse)?;
        }
        let model = ltcb_lm::identify(&folder).map_err(refuse)?;
        repository.set_cached_main(&main.commit)?;
        Ok(model)
    }
}

impl Store {
    fn pinned(&self, repository: &Repository) -> Result<ModelFolder> {
        for (name, size, sha256) in DEFAULT_FILES.into_iter().filter(|_| !self.is_dry) {
            let file = HubFile {
                name: name.into(),
                content: Some(Content { size, sha256: sha256.into() }),
            };
            repository.fetch(DEFAULT_REVISION, &file, &Transfers::default())?;
        }
        Ok(ltcb_lm::default_model(repository.snapshot(DEFAULT_REVISION)))
    }
}
