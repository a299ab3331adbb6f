//! Paths such as `/dev/fd/1`, which name an open descriptor and not a file.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process;

/// An open descriptor of some process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Descriptor {
    path: PathBuf,
    /// None if it is another process's.
    own_number: Option<i32>,
}

impl Descriptor {
    /// The descriptor at `path`, whose folder has its links resolved.
    pub(super) fn at(path: &Path) -> Option<Self> {
        let parts = Vec::from_iter(path.to_str()?.split('/'));
        let (is_own, number) = match parts[..] {
            ["", "dev", "fd", number] => (true, number),
            ["", "proc", owner, "fd", number] | ["", "proc", owner, "task", _, "fd", number] => {
                // `/proc` may belong to a namespace in which this process has another number.
                let own = Path::new("/proc/self").read_link();
                (
                    own.unwrap_or_else(|_| process::id().to_string().into()) == Path::new(owner),
                    number,
                )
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
