//! Finds the papers' files: among the user's, in the cache, or by a download.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ltcb_corpus::{Cleaner, Event, Input, Manifest};
use ltcb_files::Temporary;
use ltcb_runner::Harness;
use md5::{Digest, Md5};

use crate::error::Error;
use crate::published::KnownFile;

/// A file or a download of this size is used only for a table that is named.
const LARGE_BYTES: u64 = 100_000_000;
/// The known file that is the start of enwik8.
const ENWIK8_START: &str = "enwik6";

pub struct PaperFiles<'a> {
    pub known: &'a [KnownFile],
    harness: Harness<'a>,
    may_be_large: bool,
    /// The user's files, by their MD5.
    own: HashMap<String, Input>,
    /// The longest of the user's files that starts as enwik8 does.
    wikipedia: Option<Input>,
    stand_in: Option<Input>,
    /// Stands in for text8.
    clean_stand_in: Option<Cleaned>,
    corpora: HashMap<&'a str, Result<Vec<Input>, String>>,
}

pub struct Found {
    pub input: Input,
    /// The paper's file, if this one only stands in for it.
    pub stands_in_for: Option<String>,
}

impl<'a> PaperFiles<'a> {
    pub fn new(known: &'a [KnownFile], harness: Harness<'a>, may_be_large: bool) -> Self {
        let (own, wikipedia, stand_in, clean_stand_in, corpora) = Default::default();
        Self { known, harness, may_be_large, own, wikipedia, stand_in, clean_stand_in, corpora }
    }

    pub fn add_own(&mut self, paths: &[PathBuf]) -> Result<(), Error> {
        for input in ltcb_corpus::scan(paths, self.harness.caller)? {
            let is_longer = self.wikipedia.as_ref().is_none_or(|other| other.bytes < input.bytes);
            if is_longer && self.starts_as_enwik8(&input)? {
                self.wikipedia = Some(input.clone());
            }
            if self.known.iter().any(|known| known.bytes == input.bytes) {
                let mut md5 = Md5::new();
                in_pieces(self.harness, &input, |piece| md5.update(piece))?;
                self.own.insert(hex::encode(md5.finalize()), input);
            }
        }
        let has_known = self.known.iter().any(|known| self.own.contains_key(&known.md5));
        if !paths.is_empty() && !has_known && self.wikipedia.is_none() {
            self.harness.warn("no file of --data has the checksum of a file in the papers");
        }
        Ok(())
    }

    fn starts_as_enwik8(&self, input: &Input) -> Result<bool, Error> {
        let start = self.known.iter().find(|known| known.name == ENWIK8_START);
        let Some(start) = start.filter(|start| start.bytes <= input.bytes) else {
            return Ok(false);
        };
        let mut bytes = Vec::new();
        File::open(&input.path)
            .and_then(|file| file.take(start.bytes).read_to_end(&mut bytes))
            .map_err(Error::io(format!("read {}", input.path.display())))?;
        Ok(hex::encode(Md5::digest(&bytes)) == start.md5)
    }

    pub fn set_stand_in(&mut self, path: &Path) -> Result<(), Error> {
        if path.is_dir() {
            return Err(Error::Request("--stand-in takes one file".into()));
        }
        self.stand_in = ltcb_corpus::scan(&[path.to_owned()], self.harness.caller)?.pop();
        let text = self.stand_in.as_ref().filter(|text| text.bytes > 0);
        let text = text.ok_or_else(|| Error::Request("the file of --stand-in is empty".into()))?;
        self.clean_stand_in = Cleaned::of(self.harness, text)?;
        Ok(())
    }

    /// For a claim about enwik8 or enwik9: the stand-in, or else the best of the user's files.
    pub fn find_wikipedia(&self, name: &str) -> Result<Found, String> {
        let mut known = self.known.iter().filter(|known| known.name == name);
        let own = known.find_map(|file| self.own.get(&file.md5));
        if let Some(input) = own.filter(|_| self.stand_in.is_none()) {
            return Ok(Found { input: input.clone(), stands_in_for: None });
        }
        let input = self.stand_in.as_ref().or(self.wikipedia.as_ref()).ok_or_else(|| {
            format!("{name}: give it or its start with --data, or another text with --stand-in")
        })?;
        Ok(Found { input: input.clone(), stands_in_for: Some(name.into()) })
    }

    /// A file by its name in a paper, or the reason that it cannot be had.
    pub fn find(&mut self, name: &str) -> Result<Found, String> {
        let known = self.known.iter().find(|known| known.name.eq_ignore_ascii_case(name));
        let known = known.ok_or_else(|| format!("{name}: in no corpus that ltcb knows"))?;
        let stand_in = match name {
            "enwik8" | "enwik9" => self.stand_in.as_ref(),
            "text8" => self.clean_stand_in.as_ref().map(|cleaned| &cleaned.input),
            _ => None,
        };
        if let Some(input) = stand_in {
            return Ok(Found { input: input.clone(), stands_in_for: Some(name.into()) });
        }
        let (is_large, own) = (known.bytes >= LARGE_BYTES, self.own.get(&known.md5).cloned());
        // A stand-in is given to avoid the large files.
        if is_large && self.stand_in.is_some() && own.is_none() {
            return Err(format!("{name}: --stand-in does not replace it"));
        }
        if is_large && !self.may_be_large {
            return Err(format!("{name}: 100 MB or more, so measured only if its table is named"));
        }
        let input = own.map_or_else(|| self.fetch(known), Ok)?;
        Ok(Found { input, stands_in_for: None })
    }

    fn fetch(&mut self, file: &'a KnownFile) -> Result<Input, String> {
        let corpus = &*file.corpus;
        let members = self.corpora.entry(corpus).or_insert_with(|| {
            let manifest = Manifest::find(corpus).map_err(|error| error.to_string())?;
            let bytes: u64 = manifest.members().iter().map(|member| member.bytes()).sum();
            let is_too_large = bytes >= LARGE_BYTES && !self.may_be_large;
            if is_too_large && !self.harness.cache.is_present(&manifest) {
                return Err(format!(
                    "not given with --data, and {corpus} is fetched only if its table is named"
                ));
            }
            self.harness.cache.fetch(&manifest, self.harness.caller).map_err(|error| {
                self.harness.warn(&error.to_string());
                "not in the cache, and could not be fetched".to_owned()
            })
        });
        let members = members.as_ref().map_err(|lack| format!("{}: {lack}", file.name))?;
        let member = members.iter().find(|input| input.name == file.name);
        member.cloned().ok_or_else(|| format!("{corpus} has no {}", file.name))
    }
}

/// The clean text of a dump, as fil9 is of enwik9, in a temporary file that lasts as long as this does.
pub struct Cleaned {
    pub input: Input,
    _folder: Temporary,
}

impl Cleaned {
    /// None if `dump` holds no article.
    pub fn of(harness: Harness, dump: &Input) -> Result<Option<Self>, Error> {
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

const PIECE_BYTES: u64 = 1 << 20;

/// Calls `each` with every piece of `input` in turn, with progress and cancellation.
pub fn in_pieces(
    harness: Harness,
    input: &Input,
    mut each: impl FnMut(&[u8]),
) -> crate::Result<()> {
    let name = input.path.display();
    let unreadable = || Error::io(format!("read {name}"));
    let mut file = input.open().map_err(unreadable())?;
    let (mut piece, mut done_bytes) = (Vec::new(), 0);
    harness.with_progress(&format!("analyzing {name}"), input.bytes, || -> Result<(), Error> {
        while file.by_ref().take(PIECE_BYTES).read_to_end(&mut piece).map_err(unreadable())? > 0 {
            harness.fail_if_cancelled()?;
            each(&piece);
            done_bytes += piece.len() as u64;
            harness.caller.event(Event::Advanced { done_bytes });
            piece.clear();
        }
        Ok(())
    })?;
    if done_bytes != input.bytes {
        return Err(Error::Failed(format!("{name} changed size while it was read")));
    }
    Ok(())
}
