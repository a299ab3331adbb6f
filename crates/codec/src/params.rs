use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::key::{AUTO, Key, OFF, ON};
use crate::{Error, Result, parse_size};

/// A family's level and the value of every one of its keys, all checked.
///
/// It displays as a spec with every parameter written out, except a key that is
/// [omitted at its default](crate::Key::omitted_at_default), and a
/// [level likewise](field@crate::Family::default_level_omitted).
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    pub(crate) family: &'static str,
    pub(crate) level: Option<i32>,
    /// Each key with the usual spelling of its value.
    pub(crate) values: Vec<(&'static str, Cow<'static, str>)>,
    /// The level and the pairs that are displayed.
    pub(crate) shown: Vec<String>,
    pub(crate) dictionary: Option<Arc<[u8]>>,
    pub(crate) takes_model: bool,
    pub(crate) model: Option<ModelFolder>,
}

/// The files of a pretrained model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelFolder {
    /// Where they are.
    pub path: PathBuf,
    /// Their total size.
    pub bytes: u64,
    /// The hash that names the model.
    pub sha256: String,
}

impl Params {
    /// The name of the family.
    pub fn family(&self) -> &'static str {
        self.family
    }

    /// The level.
    pub fn level(&self) -> Result<i32> {
        self.level.ok_or_else(|| self.undeclared("level"))
    }

    /// The value of a [`Key::integer`](crate::Key::integer) or a [`Key::size`](crate::Key::size).
    pub fn integer<T: TryFrom<u64>>(&self, key: &str) -> Result<T> {
        let n = parse_size(self.value(key)?).map_err(|_| self.undeclared(key))?;
        T::try_from(n)
            .map_err(|_| Error::failed(format!("{key}={n} is too large for this platform")))
    }

    /// The value of a [`Key::integer_or_auto`](crate::Key::integer_or_auto), with `None` for `auto`.
    pub fn integer_or_auto<T: TryFrom<u64>>(&self, key: &str) -> Result<Option<T>> {
        (self.value(key)? != AUTO).then(|| self.integer(key)).transpose()
    }

    /// The value of a [`Key::decimal`](crate::Key::decimal).
    pub fn decimal(&self, key: &str) -> Result<f64> {
        self.value(key)?.parse().map_err(|_| self.undeclared(key))
    }

    /// The value of a [`Key::choice`](crate::Key::choice).
    pub fn choice(&self, key: &str) -> Result<&'static str> {
        let Cow::Borrowed(word) = self.value(key)? else { return Err(self.undeclared(key)) };
        Ok(word)
    }

    /// The value of a [`Key::switch`](crate::Key::switch).
    pub fn switch(&self, key: &str) -> Result<bool> {
        Ok(self.choice(key)? == ON)
    }

    /// The name that [`Key::DICTIONARY`] gives, if any.
    pub fn dictionary_name(&self) -> Option<String> {
        self.value(Key::DICTIONARY.name)
            .ok()
            .filter(|name| *name != OFF)
            .map(|name| name.to_string())
    }

    /// The size that [`Key::TRAINED`] gives, if any.
    pub fn trained_size(&self) -> Option<usize> {
        self.integer(Key::TRAINED.name).ok()
    }

    /// Supplies the bytes that one of those two keys asks for.
    #[must_use]
    pub fn with_dictionary(self, dictionary: Arc<[u8]>) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// The bytes that the compressor and the decompressor both know beforehand, if any.
    pub fn dictionary(&self) -> Option<Arc<[u8]>> {
        self.dictionary.clone()
    }

    /// The name that a [`Key::model`] gives.
    pub fn model_name(&self) -> Option<&str> {
        self.value(Key::MODEL).ok().filter(|_| self.takes_model).map(|name| &**name)
    }

    /// Supplies the model of that name.
    #[must_use]
    pub fn with_model(self, model: ModelFolder) -> Self {
        Self { model: Some(model), ..self }
    }

    /// The model. There is none when a codec is built only to check its keys.
    pub fn model(&self) -> Option<&ModelFolder> {
        self.model.as_ref()
    }

    fn value(&self, key: &str) -> Result<&Cow<'static, str>> {
        let found = self.values.iter().find(|(name, _)| *name == key);
        found.map(|(_, value)| value).ok_or_else(|| self.undeclared(key))
    }

    fn undeclared(&self, what: &str) -> Error {
        Error::failed(format!("{} reads `{what}` but does not declare it so", self.family))
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.shown.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.family, self.shown.join(","))
    }
}
