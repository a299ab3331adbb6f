//! What a corpus holds and where it comes from.

mod format;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::address::Address;
use crate::digest::Checksums;
use crate::sample::Generator;

/// A corpus: its members, their sizes and checksums, and where to get them.
#[derive(Clone, Debug)]
pub struct Manifest {
    pub(super) name: String,
    pub(super) description: String,
    /// Never empty. Names are distinct.
    pub(super) members: Vec<Member>,
    /// The absolute folder of a user's manifest. A built-in one has none.
    pub(crate) home: Option<PathBuf>,
}

/// One file of a corpus.
#[derive(Clone, Debug)]
pub struct Member {
    /// A relative path that stays inside any folder that it is joined to.
    pub(crate) name: String,
    pub(crate) bytes: u64,
    /// Empty only for a prefix, which is then checked against its parent.
    pub(crate) checksums: Checksums,
    pub(crate) origin: Origin,
    /// Another member that starts with this one. If it can be had without a download, this member
    /// is cut from it and `origin` is not used.
    pub(crate) shortcut: Option<Parent>,
}

/// The member at `index` in another corpus.
#[derive(Clone, Debug)]
pub(crate) struct Parent {
    pub corpus: Arc<Manifest>,
    pub index: usize,
    /// How many of its first bytes are left out.
    pub offset: u64,
}

/// Where a member comes from. A list of addresses holds alternatives and is never empty.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(Arc<[Address]>),
    Archive(Arc<[Address]>),
    /// The start of another member, or a later part.
    Prefix(Parent),
    /// Another member, passed through the Wikipedia filter.
    Clean(Parent),
    Generated(Generator),
}

impl Manifest {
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

    /// Whether this program generates every member, so that a temporary cache is enough.
    pub(crate) fn is_generated(&self) -> bool {
        self.members.iter().all(|member| matches!(member.origin, Origin::Generated(_)))
    }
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
