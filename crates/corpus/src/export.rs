//! Writes files as a corpus of their own.

use std::fs::{self, File};
use std::io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use ltcb_files::Replacement;
use toml::Value;

use crate::digest::Hasher;
use crate::names::is_inside;
use crate::{Error, Input, Result};

const MANIFEST: &str = "manifest.toml";

/// Has `write` copy `members` into `folder` under their names, then writes a manifest there, whose path it
/// returns. Files of the same names are replaced. A member that has changed is an error.
pub fn export(
    folder: &Path,
    name: &str,
    description: &str,
    members: &[Input],
    write: impl Fn(&Input, &mut File) -> io::Result<()>,
) -> Result<PathBuf> {
    let (name, description) = (Value::from(name), Value::from(description));
    let mut text = format!("version = 1\nname = {name}\ndescription = {description}\n");
    for member @ Input { name, path, bytes, sha256, .. } in members {
        if !is_inside(name) {
            return Err(Error::path(Path::new(name), "a member cannot have this name"));
        }
        let name = if name == MANIFEST { format!("_{name}") } else { name.clone() };
        write_atomically(&folder.join(&name), |copy| {
            write(member, copy)?;
            copy.rewind()?;
            let changed = || io::Error::other(format!("{} has changed", path.display()));
            let is_same = Hasher::default().read(copy, |_| ())?.sha256 == *sha256;
            if is_same { Ok(()) } else { Err(changed()) }
        })?;
        let name = Value::from(name);
        text += &format!("\n[[member]]\nname = {name}\nbytes = {bytes}\nsha256 = \"{sha256}\"\n");
    }
    let manifest = folder.join(MANIFEST);
    write_atomically(&manifest, |file| file.write_all(text.as_bytes()))?;
    Ok(manifest)
}

fn write_atomically(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let write = || -> io::Result<()> {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        // The user named the folder, and not what a link in it leads to.
        if path.is_symlink() {
            return Err(io::Error::other("it is a symbolic link"));
        }
        let mut replacement = Replacement::begin(path)?;
        fill(replacement.file())?;
        replacement.commit(true).map(drop)
    };
    write().map_err(|cause| match cause.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => Error::NoRoom(path.into(), cause),
        _ => Error::path(path, cause),
    })
}
