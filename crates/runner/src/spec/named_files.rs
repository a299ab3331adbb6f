//! The libraries and dictionaries that specs may name.

use ltcb_codec::{Params, StageText, did_you_mean};
use ltcb_results::{Error, FileKind, NamedFile, Result};

use crate::hashed_file::HashedFile;
use crate::job::libraries::describe;
use crate::library::Library;

/// A container calls its dictionary by this many digits of its hash.
const HASH_DIGITS: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct NamedFiles {
    libraries: Vec<Library>,
    /// Each with its name in lower case.
    dictionaries: Vec<(String, HashedFile)>,
}

impl NamedFiles {
    pub fn add_library(&mut self, named: &NamedFile, is_taken: bool) -> Result<()> {
        let refuse = refusal(FileKind::Library, named);
        if is_taken || self.library(&named.name).is_some() {
            return Err(refuse(
                "another codec has this name; call the library something else".into(),
            ));
        }
        let file = hashed(named).map_err(&refuse)?;
        let description = describe(&file)?.map_err(&refuse)?;
        self.libraries.push(Library::new(&named.name, file, description).map_err(refuse)?);
        Ok(())
    }

    pub fn add_dictionary(&mut self, named: &NamedFile) -> Result<()> {
        let (refuse, name) = (refusal(FileKind::Dictionary, named), named.name.to_lowercase());
        if name == "off" {
            return Err(refuse("`dictionary=off` means none; call it something else".into()));
        }
        let file = hashed(named).map_err(&refuse)?;
        if self
            .dictionaries
            .iter()
            .any(|(known, other)| *known == name && other.sha256 != file.sha256)
        {
            return Err(refuse("two dictionaries have this name".into()));
        }
        self.add_hashed_dictionary(name, file);
        Ok(())
    }

    pub fn add_hashed_dictionary(&mut self, name: String, file: HashedFile) {
        self.dictionaries.push((name, file));
    }

    /// What to tell the user, if no dictionary has this [`stored_name`].
    pub fn lacks_stored(&self, hash: &str) -> Option<String> {
        let needed =
            format!("it was compressed with a dictionary whose SHA-256 starts with {hash}");
        match &self.dictionaries[..] {
            known if known.iter().any(|(_, file)| stored_name(file) == hash) => None,
            [] => Some(format!("{needed}: give that with `--dictionary NAME FILE`")),
            [(name, file)] => {
                Some(format!("{needed}, and `{name}` is a different one ({})", stored_name(file)))
            }
            _ => Some(format!("{needed}, and each one given is different")),
        }
    }

    pub fn library(&self, name: &str) -> Option<&Library> {
        self.libraries.iter().find(|library| library.name.to_lowercase() == name.to_lowercase())
    }

    pub fn library_names(&self) -> impl Iterator<Item = &str> {
        self.libraries.iter().map(|library| library.name.as_str())
    }

    fn dictionary_names(&self) -> impl Iterator<Item = &str> {
        self.dictionaries.iter().map(|(name, _)| name.as_str())
    }

    pub fn dictionaries_starting_with(&self, start: &[u8]) -> Vec<&str> {
        let has_start = |file: &HashedFile| file.read().is_ok_and(|bytes| bytes.starts_with(start));
        self.dictionaries
            .iter()
            .filter(|(_, file)| has_start(file))
            .map(|(name, _)| name.as_str())
            .collect()
    }

    /// The dictionary of this name, or of this [`stored_name`].
    fn dictionary(&self, name: &str) -> Option<&HashedFile> {
        let by_hash = self.dictionaries.iter().find(|(_, file)| stored_name(file) == name);
        by_hash.or(self.dictionaries.iter().find(|(known, _)| known == name)).map(|(_, file)| file)
    }

    /// The dictionary that `params` name, if they name any.
    pub fn dictionary_of(
        &self,
        params: &Params,
    ) -> std::result::Result<Option<&HashedFile>, String> {
        let Some(name) = params.dictionary_name() else { return Ok(None) };
        if params.trained_size().is_some() {
            return Err("give `trained` or `dictionary`, and not both".into());
        }
        self.dictionary(&name).map(Some).ok_or_else(|| {
            let hint = match did_you_mean(&name, self.dictionary_names()) {
                hint if hint.is_empty() => format!("; add `--dictionary {name} FILE`"),
                hint => hint,
            };
            format!("no dictionary is called `{name}`{hint}")
        })
    }
}

/// What stands for a dictionary in a container, where the user's name for it would mean nothing.
pub fn stored_name(file: &HashedFile) -> &str {
    file.sha256.get(..HASH_DIGITS).unwrap_or_default()
}

fn refusal(kind: FileKind, named: &NamedFile) -> impl Fn(String) -> Error {
    move |cause| Error::NamedFile { kind, name: named.name.clone(), cause }
}

fn hashed(named: &NamedFile) -> std::result::Result<HashedFile, String> {
    if !StageText::is_name(&named.name) {
        return Err("a name starts with a letter or a digit, and has only those, `-`, `_` and `.`. The name comes before the file".into());
    }
    HashedFile::new(&named.path)
}
