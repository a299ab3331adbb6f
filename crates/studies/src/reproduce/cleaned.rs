//! The clean text of a dump, as fil9 is of enwik9.

use std::fs::File;
use std::io;

use ltcb_corpus::{Cleaner, Input};
use ltcb_files::Temporary;
use ltcb_runner::Harness;

use crate::error::{Error, Result};

/// A temporary file, which lasts as long as this does.
pub struct Cleaned {
    pub input: Input,
    _folder: Temporary,
}

impl Cleaned {
    /// None if `dump` holds no article.
    pub fn of(harness: Harness, dump: &Input) -> Result<Option<Self>> {
        let folder = Temporary::folder().map_err(Error::io("make a temporary folder"))?;
        let path = folder.path().join("clean");
        let clean =
            || io::copy(&mut Cleaner::new(File::open(&dump.path)?), &mut File::create(&path)?);
        if clean().map_err(Error::io(format!("clean {}", dump.path.display())))? == 0 {
            return Ok(None);
        }
        Ok(ltcb_corpus::scan(&[path], harness.caller)?.pop().map(|input| {
            let input = Input { name: format!("{} (cleaned)", dump.name), ..input };
            Self { input, _folder: folder }
        }))
    }
}
