//! Finds the papers' files: among the user's, in the cache, or by a download.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use ltcb_analysis::published::KnownFile;
use ltcb_corpus::{Input, Manifest};
use md5::{Digest, Md5};

use super::reading::in_pieces;
use crate::error::Error;
use crate::harness::Harness;

/// A file or a download of this size is used only for a table that is named.
const LARGE_BYTES: u64 = 100_000_000;

pub struct PaperFiles<'a> {
    known: &'a [KnownFile],
    harness: Harness<'a>,
    may_be_large: bool,
    /// The user's files, by their MD5.
    own: HashMap<String, Input>,
    stand_in: Option<Input>,
    corpora: HashMap<&'a str, Result<Vec<Input>, String>>,
}

pub struct Found {
    pub input: Input,
    /// The paper's file, if this one only stands in for it.
    pub stands_in_for: Option<String>,
}

impl<'a> PaperFiles<'a> {
    pub fn new(known: &'a [KnownFile], harness: Harness<'a>, may_be_large: bool) -> Self {
        let (own, stand_in, corpora) = Default::default();
        Self { known, harness, may_be_large, own, stand_in, corpora }
    }

    pub fn add_own(&mut self, paths: &[PathBuf]) -> Result<(), Error> {
        for input in ltcb_corpus::scan(paths, self.harness.caller)? {
            if self.known.iter().any(|known| known.bytes == input.bytes) {
                let mut md5 = Md5::new();
                in_pieces(self.harness, &input, |piece| md5.update(piece))?;
                self.own.insert(hex::encode(md5.finalize()), input);
            }
        }
        if !paths.is_empty() && !self.known.iter().any(|known| self.own.contains_key(&known.md5)) {
            self.harness.warn("no file of --data has the checksum of a file in the papers");
        }
        Ok(())
    }

    pub fn set_stand_in(&mut self, path: &Path) -> Result<(), Error> {
        if path.is_dir() {
            return Err(Error::Request("--stand-in takes one file".into()));
        }
        self.stand_in = ltcb_corpus::scan(&[path.to_owned()], self.harness.caller)?.pop();
        Ok(())
    }

    /// A file by its name in a paper, or the reason that it cannot be had.
    pub fn find(&mut self, name: &str) -> Result<Found, String> {
        let known = self.known.iter().find(|known| known.name.eq_ignore_ascii_case(name));
        let known = known.ok_or_else(|| format!("{name} is in no corpus that ltcb knows"))?;
        if let (Some(input), "enwik8" | "enwik9") = (&self.stand_in, name) {
            return Ok(Found { input: input.clone(), stands_in_for: Some(name.into()) });
        }
        if known.bytes >= LARGE_BYTES && !self.may_be_large {
            return Err(format!("{name} is large: name this table to fetch and measure it"));
        }
        let input = match self.own.get(&known.md5) {
            Some(input) => input.clone(),
            None => self.fetch(known)?,
        };
        Ok(Found { input, stands_in_for: None })
    }

    fn fetch(&mut self, file: &'a KnownFile) -> Result<Input, String> {
        let corpus = &*file.corpus;
        let members = self.corpora.entry(corpus).or_insert_with(|| {
            let manifest = Manifest::find(corpus).map_err(|error| error.to_string())?;
            let bytes: u64 = manifest.members().iter().map(|member| member.bytes()).sum();
            if bytes >= LARGE_BYTES
                && !self.may_be_large
                && !self.harness.cache.is_present(&manifest)
            {
                return Err(format!(
                    "{corpus} is large: name this table to fetch it, or use --data"
                ));
            }
            self.harness.cache.fetch(&manifest, self.harness.caller).map_err(|error| {
                self.harness.warn(&error.to_string());
                format!("{corpus} is not in the cache, and could not be fetched")
            })
        });
        let member = members.as_ref()?.iter().find(|input| input.name == file.name);
        member.cloned().ok_or_else(|| format!("{corpus} has no {}", file.name))
    }
}
