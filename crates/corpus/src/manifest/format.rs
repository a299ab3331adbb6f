//! The manifest as it is written in TOML, and its checks.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ltcb_codec::did_you_mean;
use ltcb_files::{TextFile, TextKind};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::{Manifest, Member, Origin, Parent};
use crate::address::Address;
use crate::digest::Checksums;
use crate::names::is_inside;
use crate::{Error, Result, sample};

/// Version 2 adds `offset`.
const NEWEST_VERSION: u32 = 2;
/// The name and text of each file in `corpora/`, sorted by name.
const BUILTIN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/manifests.rs"));
/// The longest chain of manifests that derive from one another. The limit also stops a cycle.
const MAX_DEPTH: usize = 8;
/// To suggest for one that is misspelt.
const KEYS: &str = "version name description archive bytes md5 sha1 sha256 file prefix_of offset \
                    or_prefix_of clean_of";

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ManifestTable {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    name: Option<Text>,
    #[serde(default)]
    description: String,
    archive: Option<Spanned<Addresses>>,
    #[serde(default)]
    member: Vec<MemberTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[member]] table")]
struct MemberTable {
    name: Text,
    bytes: u64,
    md5: Option<Text>,
    sha1: Option<Text>,
    sha256: Option<Text>,
    archive: Option<Spanned<Addresses>>,
    file: Option<Spanned<Addresses>>,
    prefix_of: Option<Text>,
    offset: Option<Spanned<u64>>,
    or_prefix_of: Option<Text>,
    clean_of: Option<Text>,
    generator: Option<Text>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a URL or path in quotes, or a list of them")]
enum Addresses {
    One(String),
    Many(Vec<String>),
}

impl Manifest {
    /// The built-in corpora, sorted by name.
    pub fn builtin() -> Result<Vec<Manifest>> {
        BUILTIN.iter().map(|(name, _)| Self::read_builtin(name)).collect()
    }

    /// A built-in corpus by its name in any case, or a user's manifest by its path.
    pub fn find(name_or_path: &str) -> Result<Manifest> {
        let path = Path::new(name_or_path);
        let looks_like_path = name_or_path.contains(std::path::is_separator)
            || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let is_path = looks_like_path || path.exists();
        if !is_path || find_builtin(name_or_path).is_some() {
            return Self::read_builtin(name_or_path);
        }
        if path.is_dir() {
            let cause = "a folder, not a manifest; to measure its files, give it without --corpus";
            return Err(Error::path(path, cause));
        }
        read_file(path, 0)
    }

    /// Reads a built-in manifest by its name in any case.
    pub(crate) fn read_builtin(typed: &str) -> Result<Manifest> {
        let Some((name, text)) = find_builtin(typed) else {
            let names = Vec::from_iter(BUILTIN.iter().map(|(name, _)| *name));
            let mut hint = did_you_mean(typed, names.iter().copied());
            if hint.is_empty() {
                hint = format!("; give a manifest's path or one of {}", names.join(", "));
            }
            return Err(Error::UnknownCorpus { name: typed.to_owned(), hint });
        };
        let path = PathBuf::from(format!("corpora/{name}.toml"));
        parse(&TextFile::decode(text.as_bytes(), &path)?, None, 0)
    }
}

fn find_builtin(typed: &str) -> Option<(&str, &str)> {
    BUILTIN.iter().copied().find(|(name, _)| name.eq_ignore_ascii_case(typed))
}

/// Reads a user's manifest. `depth` counts the manifests in the chain that refers to it.
fn read_file(path: &Path, depth: usize) -> Result<Manifest> {
    let text = TextKind::MANIFEST.read(path)?;
    let mut home = std::path::absolute(path).map_err(|cause| Error::path(path, cause))?;
    home.pop();
    parse(&text, Some(home), depth)
}

/// Parses a manifest whose relative addresses start from `home`.
fn parse(file: &TextFile, home: Option<PathBuf>, depth: usize) -> Result<Manifest> {
    let table: ManifestTable =
        file.parse_toml(NEWEST_VERSION, |key| did_you_mean(key, KEYS.split(' ')))?;
    let folder = home.as_deref().unwrap_or(Path::new(""));
    let parser = Parser { file, home: folder, depth, parents: RefCell::default() };

    let name = match &table.name {
        Some(name)
            if name.get_ref().trim().is_empty() || name.get_ref().contains(char::is_control) =>
        {
            return Err(parser.error(name, "the name is blank or holds a control character"));
        }
        Some(name) => name.get_ref().trim().to_owned(),
        None => file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    };
    if table.member.is_empty() {
        return Err(file.error_at(0, "the manifest has no [[member]] table").into());
    }
    parser.check_names(&table.member)?;
    let archive = table.archive.map(|archive| parser.addresses(&archive)).transpose()?;
    let members = table.member.iter().map(|member| parser.member(member, archive.as_ref()));
    let members = members.collect::<Result<_>>()?;
    Ok(Manifest { name, description: table.description, members, home })
}

/// Turns the tables of one file into members, with errors that give the line.
struct Parser<'a> {
    file: &'a TextFile,
    home: &'a Path,
    depth: usize,
    /// The other manifests read so far. Reading them again for each member would take time
    /// exponential in the length of the chain.
    parents: RefCell<HashMap<String, Arc<Manifest>>>,
}

impl Parser<'_> {
    fn error<T>(&self, value: &Spanned<T>, cause: impl Display) -> Error {
        self.file.error_at(value.span().start, cause).into()
    }

    fn check_names(&self, members: &[MemberTable]) -> Result<()> {
        let mut names = HashSet::new();
        for MemberTable { name, .. } in members {
            let text = name.get_ref().as_str();
            if !is_inside(text) {
                let rule = "a relative path with `/` between folders and no `.` or `..`";
                return Err(self.error(name, format!("the member name {text:?} must be {rule}")));
            }
            if !names.insert(text) {
                return Err(self.error(name, format!("the member `{text}` is listed twice")));
            }
        }
        for MemberTable { name, .. } in members {
            let mut folders =
                name.get_ref().match_indices('/').map(|(at, _)| &name.get_ref()[..at]);
            if let Some(folder) = folders.find(|folder| names.contains(folder)) {
                return Err(self.error(name, format!("`{folder}` is both a member and a folder")));
            }
        }
        Ok(())
    }

    fn member(&self, table: &MemberTable, archive: Option<&Arc<[Address]>>) -> Result<Member> {
        let name = table.name.get_ref().clone();
        let checksums = Checksums {
            md5: self.checksum(table.md5.as_ref(), "md5", 32)?,
            sha1: self.checksum(table.sha1.as_ref(), "sha1", 40)?,
            sha256: self.checksum(table.sha256.as_ref(), "sha256", 64)?,
        };
        if checksums.is_empty() && table.prefix_of.is_none() {
            let cause = format!("`{name}` needs a checksum: `sha256`, `sha1` or `md5`");
            return Err(self.error(&table.name, cause));
        }
        let MemberTable { file, prefix_of, clean_of, generator, .. } = table;
        if let (Some(offset), None) = (&table.offset, prefix_of) {
            return Err(self.error(offset, "`offset` needs `prefix_of`"));
        }
        let offset = table.offset.as_ref().map_or(0, |offset| *offset.get_ref());
        let origin = match (&table.archive, file, prefix_of, clean_of, generator) {
            (None, None, None, None, None) => match archive {
                Some(archive) => Origin::Archive(archive.clone()),
                None => Origin::File([Address::Local(self.home.join(&name))].into()),
            },
            (Some(archive), None, None, None, None) => Origin::Archive(self.addresses(archive)?),
            (None, Some(file), None, None, None) => Origin::File(self.addresses(file)?),
            (None, None, Some(whole), None, None) => {
                Origin::Prefix(self.prefix_parent(whole, offset, table.bytes)?)
            }
            (None, None, None, Some(dump), None) => Origin::Clean(self.parent(dump)?),
            (None, None, None, None, Some(generator)) => Origin::Generated(
                sample::generator(generator.get_ref()).map_err(|why| self.error(generator, why))?,
            ),
            _ => {
                let keys = "`archive`, `file`, `prefix_of`, `clean_of` and `generator`";
                let cause = format!("`{name}` may have only one of {keys}");
                return Err(self.error(&table.name, cause));
            }
        };
        let shortcut =
            table.or_prefix_of.as_ref().map(|whole| self.prefix_parent(whole, 0, table.bytes));
        Ok(Member { name, bytes: table.bytes, checksums, origin, shortcut: shortcut.transpose()? })
    }

    fn checksum(&self, value: Option<&Text>, key: &str, digits: usize) -> Result<Option<String>> {
        let Some(value) = value else { return Ok(None) };
        let hex = value.get_ref().trim().to_ascii_lowercase();
        let found = match hex.chars().find(|digit| !digit.is_ascii_hexdigit()) {
            Some(other) => format!("holds {other:?}"),
            None if hex.len() != digits => format!("has {}", hex.len()),
            None => return Ok(Some(hex)),
        };
        Err(self.error(value, format!("`{key}` must be {digits} hex digits, but it {found}")))
    }

    fn addresses(&self, value: &Spanned<Addresses>) -> Result<Arc<[Address]>> {
        let texts = match value.get_ref() {
            Addresses::One(text) => std::slice::from_ref(text),
            Addresses::Many(texts) => texts,
        };
        if texts.is_empty() {
            return Err(self.error(value, "the list of addresses is empty"));
        }
        let parse = |text: &String| Address::parse(text, self.home);
        texts.iter().map(|text| parse(text).map_err(|cause| self.error(value, cause))).collect()
    }

    /// The parent of a prefix, which must be at least `bytes` long after `offset`.
    fn prefix_parent(&self, value: &Text, offset: u64, bytes: u64) -> Result<Parent> {
        let (parent, bytes) =
            (Parent { offset, ..self.parent(value)? }, offset.saturating_add(bytes));
        let Member { name, bytes: whole, .. } = &parent.corpus.members[parent.index];
        if bytes > *whole {
            return Err(self.error(value, format!("`{name}` has only {whole} bytes, not {bytes}")));
        }
        Ok(parent)
    }

    /// Finds the member that `CORPUS/MEMBER` or `PATH.toml/MEMBER` names.
    fn parent(&self, value: &Text) -> Result<Parent> {
        let text = value.get_ref();
        let manifest_end = text.find(".toml/").map(|at| at + ".toml".len());
        let Some(end) = manifest_end.or_else(|| text.find('/')) else {
            let form = "expected a built-in corpus or a manifest's path, `/`, and a member";
            return Err(self.error(value, form));
        };
        let (corpus, name) = (&text[..end], &text[end + 1..]);
        if manifest_end.is_some() && self.depth == MAX_DEPTH {
            let cause =
                format!("manifests derive in a cycle, or in a chain of more than {MAX_DEPTH}");
            return Err(self.error(value, cause));
        }
        let manifest =
            self.other_manifest(corpus, manifest_end.is_some()).map_err(|cause| match cause {
                Error::File(ref error) if error.line.is_some() => cause,
                _ => self.error(value, cause),
            })?;
        let Some(index) = manifest.members.iter().position(|member| member.name == name) else {
            let hint = did_you_mean(name, manifest.members.iter().map(Member::name));
            return Err(self.error(value, format!("`{corpus}` has no member `{name}`{hint}")));
        };
        Ok(Parent { corpus: manifest, index, offset: 0 })
    }

    fn other_manifest(&self, corpus: &str, is_path: bool) -> Result<Arc<Manifest>> {
        if let Some(known) = self.parents.borrow().get(corpus) {
            return Ok(known.clone());
        }
        let read = Arc::new(match is_path {
            true => read_file(&self.home.join(corpus), self.depth + 1)?,
            false => Manifest::read_builtin(corpus)?,
        });
        self.parents.borrow_mut().insert(corpus.to_owned(), read.clone());
        Ok(read)
    }
}
