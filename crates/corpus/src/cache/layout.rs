//! Where things are kept.
//!
//! ```text
//! NAME/                      the members of a built-in corpus
//! archives/                  the archives of built-in corpora, under their upstream names
//! user/NAME-ID/members/      the members of a user's manifest
//! user/NAME-ID/archives/     its archives
//! partial/                   locks and unfinished downloads
//! ```

use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use ltcb_files::sha256_hex;

use crate::Manifest;
use crate::manifest::{Origin, Parent};

/// The folders that one corpus uses.
pub(super) struct Layout {
    pub members: PathBuf,
    pub archives: PathBuf,
    pub partial: PathBuf,
}

impl Layout {
    pub(super) fn new(root: &Path, manifest: &Manifest) -> Layout {
        let partial = root.join("partial");
        if manifest.home.is_none() {
            let members = root.join(manifest.name());
            return Layout { members, archives: root.join("archives"), partial };
        }
        let own = root.join("user").join(folder_name(manifest));
        let members = manifest.in_place().map_or_else(|| own.join("members"), Path::to_owned);
        Layout { members, archives: own.join("archives"), partial }
    }
}

/// Two manifests share a folder only if they describe the same content.
fn folder_name(manifest: &Manifest) -> String {
    let readable =
        |character: char| if character.is_ascii_alphanumeric() { character } else { '-' };
    let name: String = manifest.name().chars().take(40).map(readable).collect();
    format!("{name}-{}", content_id(manifest))
}

/// A hash of the names, sizes and checksums of the members.
pub(super) fn content_id(manifest: &Manifest) -> String {
    let mut description = String::new();
    for member in manifest.members() {
        description += &format!("{}\n{}\n", member.name, member.bytes);
        let known = &member.checksums;
        description.extend([&known.md5, &known.sha1, &known.sha256].into_iter().flatten().cloned());
        if let Origin::Prefix(Parent { corpus, index, offset }) = &member.origin {
            description += &format!("{}/{index}", corpus.name());
            description.extend((*offset > 0).then(|| format!("+{offset}")));
        }
        description.push('\n');
    }
    short_id(description.as_bytes())
}

pub(super) fn short_id(bytes: &[u8]) -> String {
    sha256_hex(bytes).chars().take(16).collect()
}

pub(super) fn platform_root() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("ltcb"))
}

/// A cache in the temporary folder, for when there is no other. It outlives the process, so that
/// its paths stay valid.
#[cfg(unix)]
pub(super) fn fallback_root() -> io::Result<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    // The owner of a new file is this user; std has no other safe way to ask.
    let user = tempfile::tempfile()?.metadata()?.uid();
    let root = std::path::absolute(std::env::temp_dir().join(format!("ltcb-cache-{user}")))?;
    std::fs::DirBuilder::new().mode(0o700).recursive(true).create(&root)?;
    // The name is predictable, so another user may have created it.
    let found = root.symlink_metadata()?;
    if !found.is_dir() || found.uid() != user {
        return Err(io::Error::other(format!("{} belongs to another user", root.display())));
    }
    Ok(root)
}

/// A cache in the user's own temporary folder, for when there is no other.
#[cfg(not(unix))]
pub(super) fn fallback_root() -> io::Result<PathBuf> {
    std::path::absolute(std::env::temp_dir().join("ltcb-cache"))
}
