use std::fmt;
use std::sync::Arc;

use crate::key::{AUTO, Key, ON, Value};
use crate::{Error, Result};

/// A family's level and the value of every one of its keys, all checked.
///
/// It displays as a spec with every parameter written out, except a key that is
/// [omitted at its default](crate::Key::omitted_at_default), and a
/// [level likewise](field@crate::Family::default_level_omitted).
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    family: &'static str,
    level: Option<i32>,
    shows_level: bool,
    values: Vec<(&'static str, Value)>,
    /// The keys that are not displayed.
    omitted: Vec<&'static str>,
    dictionary: Option<Arc<[u8]>>,
}

impl Params {
    pub(crate) fn new(
        family: &'static str,
        level: Option<i32>,
        shows_level: bool,
        values: Vec<(&'static str, Value)>,
        omitted: Vec<&'static str>,
    ) -> Self {
        Self { family, level, shows_level, values, omitted, dictionary: None }
    }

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
        match self.value(key) {
            Some(Value::Integer(n) | Value::Size(n)) => T::try_from(n)
                .map_err(|_| Error::failed(format!("{key}={n} is too large for this platform"))),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::integer_or_auto`](crate::Key::integer_or_auto), with `None` for `auto`.
    pub fn integer_or_auto<T: TryFrom<u64>>(&self, key: &str) -> Result<Option<T>> {
        match self.value(key) {
            Some(Value::Word(AUTO)) => Ok(None),
            _ => self.integer(key).map(Some),
        }
    }

    /// The value of a [`Key::decimal`](crate::Key::decimal).
    pub fn decimal(&self, key: &str) -> Result<f64> {
        match self.value(key) {
            Some(Value::Decimal(n)) => Ok(n),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::choice`](crate::Key::choice).
    pub fn choice(&self, key: &str) -> Result<&'static str> {
        match self.value(key) {
            Some(Value::Word(word)) => Ok(word),
            _ => Err(self.undeclared(key)),
        }
    }

    /// The value of a [`Key::switch`](crate::Key::switch).
    pub fn switch(&self, key: &str) -> Result<bool> {
        Ok(self.choice(key)? == ON)
    }

    /// The name that [`Key::DICTIONARY`] gives, if any.
    pub fn dictionary_name(&self) -> Option<String> {
        match self.value(Key::DICTIONARY.name)? {
            Value::Name(name) => Some(name),
            _ => None,
        }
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

    fn value(&self, key: &str) -> Option<Value> {
        self.values.iter().find(|(name, _)| *name == key).map(|(_, value)| value.clone())
    }

    fn undeclared(&self, what: &str) -> Error {
        Error::failed(format!("{} reads `{what}` but does not declare it so", self.family))
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family)?;
        let mut separator = ':';
        if let Some(level) = self.level.filter(|_| self.shows_level) {
            write!(f, ":{level}")?;
            separator = ',';
        }
        for (name, value) in self.values.iter().filter(|(name, _)| !self.omitted.contains(name)) {
            write!(f, "{separator}{name}={value}")?;
            separator = ',';
        }
        Ok(())
    }
}
