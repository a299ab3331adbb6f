//! A codec in a shared object, with the functions of `include/ltcb.h`.
//!
//! Only a worker ever loads one, since it may crash.

mod codec;
mod exports;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

pub use codec::{GUARD_BYTES, LibraryCodec};
pub use exports::describe;
use ltcb_codec::StageText;
use serde::{Deserialize, Serialize};

use crate::resource::Resource;

/// The level of a library that declares none, if its spec gives none. Nearly every library has it.
const DEFAULT_LEVEL: i32 = 1;

/// The values that a spec gives to `ltcb_set`, by their keys.
pub type Keys = BTreeMap<String, String>;

/// What a worker found when it loaded a library.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Description {
    pub version: Option<String>,
    /// The lowest, the highest and the default.
    pub levels: Option<[i32; 3]>,
    /// The other libraries that came in with it.
    pub linked: Vec<OsString>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Library {
    pub file: Resource,
    pub linked: Vec<Resource>,
    pub level: i32,
    pub keys: Keys,
    version: Option<String>,
    levels: Option<[i32; 3]>,
}

impl Library {
    /// The library at its default level.
    pub fn new(file: Resource, description: Description) -> Result<Self, String> {
        let Description { version, levels, linked } = description;
        if let Some([lowest, highest, default]) = levels
            && !(lowest..=highest).contains(&default)
        {
            return Err(format!(
                "ltcb_levels gives levels {lowest} to {highest}, and the default {default}"
            ));
        }
        let linked = linked.iter().map(|path| Resource::unnamed(Path::new(path)));
        let level = levels.map_or(DEFAULT_LEVEL, |[_, _, default]| default);
        let linked = linked.collect::<Result<_, _>>()?;
        Ok(Self { file, linked, level, keys: Keys::new(), version, levels })
    }

    /// The library with the level and the keys that `stage` gives.
    pub fn at(&self, stage: &StageText) -> Result<Self, String> {
        let (name, level) = (&self.file.name, stage.level.unwrap_or(self.level));
        let keys = Keys::from_iter(stage.pairs.iter().cloned());
        match self.levels {
            _ if keys.len() < stage.pairs.len() => Err("a key is given twice".into()),
            Some([lowest, highest, _]) if !(lowest..=highest).contains(&level) => {
                Err(format!("{name} has levels {lowest} to {highest}, not {level}"))
            }
            _ => Ok(Self { level, keys, ..self.clone() }),
        }
    }

    pub fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| format!("SHA-256 {:.12}", self.file.sha256))
    }

    /// Its own file, and those that it brought in.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.file].into_iter().chain(&self.linked).map(Resource::path)
    }
}
