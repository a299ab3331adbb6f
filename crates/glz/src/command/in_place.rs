//! Replaces a file with its compressed or restored form.

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ltcb_codec::{Error, Result};
use ltcb_files::Replacement;

use super::arguments::Arguments;

const EXTENSION: &str = "glz";

pub fn convert(
    arguments: &Arguments,
    path: &Path,
    convert: impl FnOnce(&mut dyn Read, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let before = fs::metadata(path).map_err(Error::failed)?;
    let target = match (path.extension() == Some(EXTENSION.as_ref()), arguments.decodes()) {
        _ if !before.is_file() => return Err(Error::failed("it is not a regular file")),
        (true, true) => path.with_extension(""),
        (false, false) => path.with_added_extension(EXTENSION),
        (true, false) => return Err(Error::failed("its name already ends in .glz")),
        (false, true) => return Err(Error::failed("its name does not end in .glz; use -c")),
    };
    if !arguments.force && !arguments.keep && (path.is_symlink() || has_other_names(&before)) {
        return Err(Error::failed("it is a link, or has one; use -k, -c or -f"));
    } else if !arguments.force && target.symlink_metadata().is_ok() {
        return Err(Error::failed(format_args!(
            "{} exists; use -f to replace it",
            target.display()
        )));
    }
    let mut input = File::open(path).map_err(Error::failed)?;

    // What is replaced may be a link or read-only, so the output gets another name first.
    let is_replacing = arguments.force && target.symlink_metadata().is_ok();
    let first_name: PathBuf = match is_replacing {
        true => target.with_file_name(format!(".glz-{}", std::process::id())),
        false => target.clone(),
    };
    let mut output = Replacement::begin(&first_name)?;
    output.default_to_mode_of(&before);
    keep_owner(&before, output.file());
    convert(&mut input, output.file())?;
    let times = FileTimes::new().set_accessed(before.accessed()?).set_modified(before.modified()?);
    // Some file systems have no times to set.
    let _ = output.file().set_times(times);
    output.file().sync_all()?;
    output.commit(false)?;
    if is_replacing {
        fs::rename(&first_name, &target).inspect_err(|_| drop(fs::remove_file(&first_name)))?;
    }
    if arguments.keep {
        return Ok(());
    }

    let kept = |cause: io::Error| Error::failed(format_args!("it is kept: {cause}"));
    #[cfg(unix)]
    File::open(target.with_file_name(".")).and_then(|folder| folder.sync_all()).map_err(kept)?;
    let after = fs::metadata(path).map_err(kept)?;
    if (after.len(), after.modified().ok()) != (before.len(), before.modified().ok()) {
        return Err(Error::failed("it is kept: it changed while it was read"));
    }
    fs::remove_file(path).map_err(kept)
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

/// Only root may give a file away. Another group must not get the rights of the input's.
#[cfg(unix)]
fn keep_owner(from: &Metadata, to: &File) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    if fchown(to, None, Some(from.gid())).is_err() {
        let shared = from.mode() >> 3 & from.mode() & 0o7;
        let _ =
            to.set_permissions(PermissionsExt::from_mode(from.mode() & 0o700 | (shared * 0o11)));
    }
    let _ = fchown(to, Some(from.uid()), None);
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
fn keep_owner(_: &Metadata, _: &File) {}
