//! A file that appears whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::target::Target;
use crate::temporary::Temporary;

/// The next contents of a regular file, which keeps its mode, and its owner where that is allowed.
#[derive(Debug)]
pub struct Replacement {
    target: PathBuf,
    file: File,
    /// None while the file has no name, when not even `kill -9` can leave it behind.
    name: Option<Temporary>,
    is_new: bool,
}

impl Replacement {
    /// Starts to replace, or to create, the file that `path` leads to. Fails if that is read-only.
    pub fn begin(path: &Path) -> io::Result<Self> {
        Self::begin_by(path, unnamed::create)
    }

    fn begin_by(path: &Path, unnamed: fn(&Path, OpenOptions) -> Option<File>) -> io::Result<Self> {
        let target = Target::file(path)?;
        let earlier = writable(&target)?;
        let is_new = earlier.is_none();
        let (file, name) = match unnamed(folder_of(&target), options(!is_new)) {
            Some(file) => (file, None),
            None => create_beside(&target, !is_new).map(|(file, name)| (file, Some(name)))?,
        };
        earlier.inspect(|earlier| copy_owner_and_mode(earlier, &file));
        Ok(Self { target, file, name, is_new })
    }

    /// Gives the mode of `source` to a file that replaces none.
    pub fn default_to_mode_of(&self, source: &Metadata) {
        if self.is_new {
            copy_mode(source, &self.file);
        }
    }

    /// Where to write the contents.
    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Gives the file its name, and returns it, still open. Unless it `may_replace`, a file that
    /// has the name is an error of the kind `AlreadyExists`.
    pub fn commit(mut self, may_replace: bool) -> io::Result<File> {
        if let Some(earlier) = writable(&self.target)? {
            // The user may have changed them during a long run.
            copy_owner_and_mode(&earlier, &self.file);
            // A network file system may report a full disk only now, and the old file must
            // survive that.
            self.file.sync_data()?;
        }
        let name = match self.name.take() {
            Some(name) => name,
            None if unnamed::link(&self.file, &self.target).is_ok() => return Ok(self.file),
            None => self.take_a_name()?,
        };
        if may_replace {
            fs::rename(name.path(), &self.target)?;
        } else {
            rename_to_unused(name.path(), &self.target)?;
        }
        Ok(self.file)
    }

    fn take_a_name(&mut self) -> io::Result<Temporary> {
        if let Ok(((), name)) = make_beside(&self.target, |path| unnamed::link(&self.file, path)) {
            return Ok(name);
        }
        let (mut copy, name) = create_beside(&self.target, true)?;
        copy_owner_and_mode(&self.file.metadata()?, &copy);
        self.file.rewind()?;
        io::copy(&mut self.file, &mut copy)?;
        copy.sync_data()?;
        self.file = copy;
        Ok(name)
    }
}

/// The metadata of the file, if there is one. A rename would ignore that it is read-only.
fn writable(path: &Path) -> io::Result<Option<Metadata>> {
    let found = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        found => found?,
    };
    if found.permissions().readonly() || is_denied(path) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    Ok(Some(found))
}

#[cfg(unix)]
fn is_denied(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS)
}

#[cfg(not(unix))]
fn is_denied(_path: &Path) -> bool {
    false
}

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

/// A file starts private if it is to get another's mode, so that nobody can open it before then.
fn options(is_private: bool) -> OpenOptions {
    let mut options = File::options();
    options.read(true).write(true);
    if is_private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options
}

fn create_beside(target: &Path, is_private: bool) -> io::Result<(File, Temporary)> {
    make_beside(target, |path| options(is_private).create_new(true).open(path))
}

fn make_beside<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, Temporary)> {
    Temporary::make(|| {
        Ok(tempfile::Builder::new().prefix(".ltcb-").make_in(folder_of(target), make)?.keep()?)
    })
}

fn rename_to_unused(from: &Path, to: &Path) -> io::Result<()> {
    let Err(failed) = TempPath::try_from_path(from)?.persist_noclobber(to) else { return Ok(()) };
    if to.symlink_metadata().is_ok() {
        return Err(ErrorKind::AlreadyExists.into());
    }
    // The file system has neither hard links nor a rename that refuses to replace.
    Ok(failed.path.persist(to)?)
}

/// Only root may give a file away, and some file systems have no owners.
fn copy_owner_and_mode(from: &Metadata, to: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(to, None, Some(from.gid()));
        copy_mode(from, to);
        let _ = fchown(to, Some(from.uid()), None);
    }
    #[cfg(not(unix))]
    copy_mode(from, to);
}

fn copy_mode(from: &Metadata, to: &File) {
    let permissions = from.permissions();
    // New contents do not inherit the right to run as their owner.
    #[cfg(unix)]
    let permissions = {
        use std::os::unix::fs::PermissionsExt;
        fs::Permissions::from_mode(permissions.mode() & 0o777)
    };
    // Some file systems have none to set.
    let _ = to.set_permissions(permissions);
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, OFlags, linkat};

    pub fn create(folder: &Path, mut options: OpenOptions) -> Option<File> {
        let file = options.custom_flags(OFlags::TMPFILE.bits().cast_signed()).open(folder).ok()?;
        Path::new(&path_of(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn path_of(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path, _options: OpenOptions) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_file_is_replaced_alike_with_and_without_unnamed_files() {
        for unnamed in [unnamed::create, |_: &Path, _| None] {
            let folder = tempfile::tempdir().unwrap();
            let (link, file) = (folder.path().join("link"), folder.path().join("file"));
            symlink("file", &link).unwrap();
            let begin = |text: &str| {
                let mut replacement = Replacement::begin_by(&link, unnamed)?;
                replacement.file().write_all(text.as_bytes()).map(|()| replacement)
            };
            let set_mode = |mode| fs::set_permissions(&file, PermissionsExt::from_mode(mode));

            begin("first").unwrap().commit(false).unwrap();
            drop(begin("abandoned").unwrap());
            let refused = begin("second").unwrap().commit(false).unwrap_err();
            assert_eq!(refused.kind(), ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&file).unwrap(), b"first");

            let third = begin("third").unwrap();
            set_mode(0o640).unwrap();
            third.commit(true).unwrap();
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);

            set_mode(0o440).unwrap();
            assert_eq!(begin("fourth").unwrap_err().to_string(), "it is read-only");
            assert_eq!(fs::read(&file).unwrap(), b"third");
            assert!(link.is_symlink());
            assert_eq!(folder.path().read_dir().unwrap().count(), 2);
        }
    }
}
