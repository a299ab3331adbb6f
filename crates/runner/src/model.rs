//! The pretrained models that specs name.

use std::fmt;
use std::sync::Arc;

use ltcb_codec::{ModelFolder, did_you_mean};
use ltcb_results::NamedFile;

use crate::error::{NamedKind, Result};
use crate::resource::Resource;

/// Finds models, for the codecs that take one.
pub trait ModelStore: Send + Sync {
    /// The model that a spec gets if it names none: its name, where it comes from, and its hash.
    fn default_model(&self) -> (NamedFile, String);

    /// The files of a model as the user gave it, downloaded if need be.
    fn locate(&self, given: &NamedFile) -> Result<ModelFolder>;
}

#[derive(Clone, Default)]
pub struct Models {
    pub store: Option<Arc<dyn ModelStore>>,
    pub given: Vec<Resource>,
}

impl fmt::Debug for Models {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.given.fmt(f)
    }
}

impl Models {
    /// A build with no store has no codec that could use it, and says so of the spec.
    pub fn add(&mut self, named: &NamedFile) -> Result<()> {
        let Some(store) = &self.store else { return Ok(()) };
        // A flag's model is added for the suite and for the flags, and to locate it reads it all.
        let is_same =
            |model: &Resource| model.name == named.name && named.path == model.info().path;
        if self.given.iter().any(is_same) {
            return Ok(());
        }
        let refuse = NamedKind::Model.refusal(&named.name);
        let model = locate(&**store, named)?;
        let (default, default_sha256) = store.default_model();
        if model.is_called(&default.name) && model.sha256 != default_sha256 {
            return Err(refuse(
                "that is the default model's name, and these are other files".into(),
            ));
        } else if self
            .given
            .iter()
            .any(|other| other.is_called(&model.name) && other.sha256 != model.sha256)
        {
            return Err(refuse("two models have this name".into()));
        }
        self.given.push(model);
        Ok(())
    }

    /// The default model, if `name` is its name or its stored name.
    pub fn default_called(&self, name: &str) -> Option<(&dyn ModelStore, NamedFile)> {
        let store = self.store.as_deref()?;
        let (default, sha256) = store.default_model();
        (default.name == name || Resource::stored_name_of(&sha256) == name)
            .then_some((store, default))
    }

    /// The model that a spec calls by its name or its stored name.
    pub fn find(&self, name: &str) -> Result<Resource> {
        let given =
            self.given.iter().find(|model| model.stored_name() == name || model.is_called(name));
        match (given, self.default_called(name)) {
            (Some(model), _) => Ok(model.clone()),
            (None, Some((store, default))) => locate(store, &default),
            (None, None) => {
                let hint = match did_you_mean(name, self.given.iter().map(|model| &*model.name)) {
                    hint if hint.is_empty() => {
                        format!("; add `--model {name} FOLDER|OWNER/REPOSITORY`")
                    }
                    hint => hint,
                };
                Err(NamedKind::Model.refusal(name)(format!("none has this name{hint}")))
            }
        }
    }
}

fn locate(store: &dyn ModelStore, named: &NamedFile) -> Result<Resource> {
    let refuse = NamedKind::Model.refusal(&named.name);
    crate::resource::valid_name(&named.name).map_err(&refuse)?;
    Resource::of_model(named, store.locate(named)?).map_err(refuse)
}
