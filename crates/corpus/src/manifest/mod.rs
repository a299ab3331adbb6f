//! What a corpus holds and where it comes from.

mod format;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ltcb_codec::did_you_mean;

use crate::address::Address;
use crate::digest::Checksums;
use crate::sample::Generator;
use crate::{Error, Result, text_file};

/// The name and text of each file in `corpora/`.
const BUILTIN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/manifests.rs"));

/// A corpus: its members, their sizes and checksums, and where to get them.
#[derive(Clone, Debug)]
pub struct Manifest {
    name: String,
    description: String,
    /// Never empty. Names are distinct.
    members: Vec<Member>,
    /// The absolute folder of a user's manifest. A built-in one has none.
    pub(crate) home: Option<PathBuf>,
}

/// One file of a corpus.
#[derive(Clone, Debug)]
pub struct Member {
    /// A relative path that stays inside any folder that it is joined to.
    pub(crate) name: String,
    pub(crate) bytes: u64,
    /// Empty only for a prefix, which is then checked against its source.
    pub(crate) checksums: Checksums,
    pub(crate) origin: Origin,
    /// What it is the start of, which spares asking `origin` if that is at hand.
    pub(crate) shortcut: Option<Parent>,
}

/// The member at `index` in another corpus.
#[derive(Clone, Debug)]
pub(crate) struct Parent {
    pub source: Arc<Manifest>,
    pub index: usize,
}

/// Where a member comes from. A list of addresses holds alternatives and is never empty.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(Arc<[Address]>),
    Archive(Arc<[Address]>),
    /// The start of another member.
    Prefix(Parent),
    /// All that the Wikipedia filter leaves of another member.
    Clean(Parent),
    Generated(Generator),
}

impl Manifest {
    /// The built-in corpora, sorted by name.
    pub fn builtin() -> Result<Vec<Manifest>> {
        BUILTIN.iter().map(|(name, _)| Manifest::find_builtin(name)).collect()
    }

    /// A built-in corpus by its name in any case, or a user's manifest by its path.
    pub fn find(name_or_path: &str) -> Result<Manifest> {
        let path = Path::new(name_or_path);
        let looks_like_path = name_or_path.contains(std::path::is_separator)
            || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        if builtin_entry(name_or_path).is_some() || !(looks_like_path || path.exists()) {
            return Manifest::find_builtin(name_or_path);
        }
        if path.is_dir() {
            let cause = "a folder, not a manifest; to measure its files, give it without --corpus";
            return Err(Error::path(path, cause));
        }
        Manifest::read(path, 0)
    }

    /// A user's manifest, which `depth` others led to.
    fn read(path: &Path, depth: usize) -> Result<Manifest> {
        let text = text_file::read_small(path)?;
        let mut home = std::path::absolute(path).map_err(|cause| Error::path(path, cause))?;
        home.pop();
        format::parse(&text, path, Some(home), depth)
    }

    /// The name that results show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on what the corpus is. May be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The members, in the manifest's order.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub(crate) fn find_builtin(typed: &str) -> Result<Manifest> {
        let Some((name, text)) = builtin_entry(typed) else {
            let names: Vec<&str> = BUILTIN.iter().map(|(name, _)| *name).collect();
            let mut hint = did_you_mean(typed, names.iter().copied());
            if hint.is_empty() {
                hint = format!("; give a manifest's path or one of {}", names.join(", "));
            }
            return Err(Error::UnknownCorpus { name: typed.to_owned(), hint });
        };
        let path = PathBuf::from(format!("corpora/{name}.toml"));
        format::parse(&text_file::decode(text.as_bytes(), &path)?, &path, None, 0)
    }

    /// The manifest's own folder, if every member lies there under its own name. Such a corpus
    /// is used where it is, and never written to.
    pub(crate) fn in_place(&self) -> Option<&Path> {
        let home = self.home.as_deref()?;
        let is_beside = |member: &Member| {
            matches!(&member.origin, Origin::File(addresses)
                if **addresses == [Address::Local(home.join(&member.name))])
        };
        self.members.iter().all(is_beside).then_some(home)
    }

    /// Whether this program makes every member, so that no cache is needed to keep them.
    pub(crate) fn is_generated(&self) -> bool {
        self.members.iter().all(|member| matches!(member.origin, Origin::Generated(_)))
    }
}

fn builtin_entry(typed: &str) -> Option<(&'static str, &'static str)> {
    BUILTIN.iter().copied().find(|(name, _)| name.eq_ignore_ascii_case(typed))
}

impl Member {
    /// The file's name, with `/` between folders.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's size.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// How much of a wrong file is worth reading: enough to recognise converted line ends or an
    /// error page, and no more, so that a source cannot fill the disk.
    pub(crate) fn read_limit(&self) -> u64 {
        self.bytes.saturating_mul(2).saturating_add(1 << 20)
    }
}
