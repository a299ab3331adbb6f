//! Writes files as a corpus of their own.

use std::fs::{self, File};
use std::io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use toml::Value;

use crate::names::is_inside;
use crate::{Error, Input, Result, sha256_file};

const MANIFEST: &str = "manifest.toml";

/// Copies `members` into `folder` under their names, then writes a manifest there, whose path it
/// returns. Files of the same names are replaced. A member that has changed is an error.
pub fn export(folder: &Path, name: &str, description: &str, members: &[Input]) -> Result<PathBuf> {
    let mut text = format!(
        "version = 1\nname = {}\ndescription = {}\n",
        Value::from(name),
        Value::from(description)
    );
    for Input { name, path, bytes, sha256, .. } in members {
        if !is_inside(name) {
            return Err(Error::path(Path::new(name), "a member cannot have this name"));
        }
        let name = if name == MANIFEST { format!("_{name}") } else { name.clone() };
        write_atomically(&folder.join(&name), |copy, copy_path| {
            io::copy(&mut File::open(path)?, copy)?;
            let changed = || io::Error::other(format!("{} has changed", path.display()));
            (sha256_file(copy_path)? == *sha256).then_some(()).ok_or_else(changed)
        })?;
        let name = Value::from(name);
        text += &format!("\n[[member]]\nname = {name}\nbytes = {bytes}\nsha256 = \"{sha256}\"\n");
    }
    let manifest = folder.join(MANIFEST);
    write_atomically(&manifest, |file, _| file.write_all(text.as_bytes()))?;
    Ok(manifest)
}

/// Has `fill` write a temporary file, whose path it also gets, and then renames that to `path`.
fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut File, &Path) -> io::Result<()>,
) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    let write = || -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        let (mut file, temporary) = temporary.into_parts();
        fill(&mut file, &temporary)?;
        Ok(temporary.persist(path)?)
    };
    write().map_err(|cause| match cause.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => Error::NoRoom { path: path.into(), cause },
        _ => Error::path(path, cause),
    })
}
