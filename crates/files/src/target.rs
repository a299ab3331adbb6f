//! What a path leads to.

use std::path::{self, Path, PathBuf};
use std::{fs, io};

use crate::descriptor::Descriptor;

/// As on Linux.
const MAX_LINKS: usize = 40;

/// What a path leads to, after its symbolic links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A regular file, or a name that nothing has yet. Only this may be replaced.
    File(PathBuf),
    /// An open descriptor, whatever is behind it.
    Descriptor(Descriptor),
    /// A device, a named pipe or a socket.
    Special,
    /// A folder.
    Folder,
}

impl Target {
    /// Follows the links one at a time, since the system would go on past a descriptor to its file.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let names_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
            let Some((folder, name)) =
                path.parent().zip(path.file_name()).filter(|_| !names_folder)
            else {
                return fs::metadata(&path).map(|_| Self::Folder);
            };
            let folder = folder.canonicalize()?;
            path = folder.join(name);
            if let Some(descriptor) = Descriptor::at(&path) {
                return Ok(Self::Descriptor(descriptor));
            }
            match path.symlink_metadata() {
                Ok(found) if found.is_symlink() => path = folder.join(path.read_link()?),
                Ok(found) if found.is_dir() => return Ok(Self::Folder),
                Ok(found) if !found.is_file() => return Ok(Self::Special),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    /// The regular file, or unused name, that `path` leads to. Anything else is an error.
    pub fn file(path: &Path) -> io::Result<PathBuf> {
        match Self::of(path)? {
            Self::File(path) => Ok(path),
            _ => Err(io::Error::other("it is not a regular file")),
        }
    }

    /// The descriptor that `path` leads to, if it leads to one.
    pub fn descriptor(path: &Path) -> Option<Descriptor> {
        match Self::of(path) {
            Ok(Self::Descriptor(descriptor)) => Some(descriptor),
            _ => None,
        }
    }
}
