//! What a path leads to.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};
use std::{io, process};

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

/// An open descriptor of some process, which a path such as `/dev/fd/1` names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Descriptor {
    path: PathBuf,
    /// None if it is another process's.
    own_number: Option<i32>,
}

impl Descriptor {
    /// The descriptor at `path`, whose folder has its links resolved.
    fn at(path: &Path) -> Option<Self> {
        let parts = Vec::from_iter(path.to_str()?.split('/'));
        let (is_own, number) = match parts[..] {
            ["", "dev", "fd", number] => (true, number),
            ["", "proc", owner, "fd", number] | ["", "proc", owner, "task", _, "fd", number] => {
                // `/proc` may belong to a namespace in which this process has another number.
                let own = Path::new("/proc/self").read_link();
                let own = own.unwrap_or_else(|_| process::id().to_string().into());
                (own == Path::new(owner), number)
            }
            _ => return None,
        };
        let number = number.parse().ok().filter(|number| *number >= 0)?;
        Some(Self { path: path.to_owned(), own_number: is_own.then_some(number) })
    }

    /// Its number, if it is this process's.
    pub fn own_number(&self) -> Option<i32> {
        self.own_number
    }

    /// A path that means the same file in other processes too.
    pub fn shared_path(self) -> PathBuf {
        // A file that has been deleted has no name but this one.
        self.path.canonicalize().unwrap_or(self.path)
    }

    /// Opens it so that what is written follows what it holds already.
    pub fn open_for_writing(&self) -> io::Result<File> {
        match self.own_number {
            // A copy shares the position, so whoever writes next does not overwrite us.
            #[cfg(unix)]
            Some(number) => duplicate(number),
            _ => File::options().append(true).open(&self.path),
        }
    }
}

#[cfg(unix)]
fn duplicate(number: i32) -> io::Result<File> {
    use std::os::fd::BorrowedFd;

    use rustix::fs::{OFlags, fcntl_getfl};
    use rustix::io::{FdFlags, fcntl_getfd};

    #[expect(unsafe_code, reason = "std can borrow only the three standard descriptors")]
    // SAFETY: `number` is not negative. Its flags are only read, which fails if it is closed. It is
    // copied only if it was inherited, and then nothing in this process owns it or closes it.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    // All that this process opens for itself is closed on exec, and nothing inherited is.
    if !fcntl_getfd(descriptor).is_ok_and(|flags| !flags.contains(FdFlags::CLOEXEC)) {
        return Err(io::Error::other(format!("descriptor {number} is not open")));
    }
    if !fcntl_getfl(descriptor)?.intersects(OFlags::WRONLY | OFlags::RDWR) {
        return Err(io::Error::other(format!("descriptor {number} is open only for reading")));
    }
    Ok(descriptor.try_clone_to_owned()?.into())
}
