//! The folder of one call: its input, the user's files that it names, and whatever it writes.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File, FileTimes};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::named::{is_code, is_executable};
use crate::os;

/// The start of the year 2000, which every archive format can store.
const FIXED_TIME: Duration = Duration::from_secs(946_684_800);
/// Data files are copied up to this many bytes in all, so that a call cannot write to the user's.
/// The rest are linked, and a change to one fails the row.
const MAX_BYTES_COPIED: u64 = 8 << 20;

pub struct Workspace {
    root: TempDir,
    /// Deep enough in `root` for every `..` that the command has.
    folder: PathBuf,
    /// The input and the user's files, which are not output.
    given: BTreeSet<PathBuf>,
}

impl Workspace {
    pub fn new<'a>(
        scratch: &Path,
        provided: impl Iterator<Item = &'a (OsString, OsString)> + Clone,
    ) -> io::Result<Self> {
        let root = tempfile::tempdir_in(scratch)?;
        let climbs = provided.clone().map(|(relative, _)| {
            Path::new(relative).components().filter(|c| *c == Component::ParentDir).count()
        });
        let mut folder = root.path().to_owned();
        folder.extend((0..climbs.max().unwrap_or(0)).map(|_| "ltcb-call"));
        fs::create_dir_all(&folder)?;

        let (mut given, mut room) = (BTreeSet::<PathBuf>::new(), MAX_BYTES_COPIED);
        for (relative, source) in provided {
            let (path, source) = (folder.join(relative), Path::new(source));
            // Folders come before their files, and one that is linked has them already.
            if Path::new(relative).ancestors().any(|above| given.contains(above)) {
                continue;
            }
            path.parent().map(fs::create_dir_all).transpose()?;
            let Ok(metadata) = fs::metadata(source) else { continue };
            if metadata.is_dir() && fs::read_dir(source).is_ok_and(|mut e| e.next().is_none()) {
                fs::create_dir_all(&path)?;
                continue;
            }
            let is_copied = metadata.is_file()
                && metadata.len() <= room
                && !is_code(source)
                && !is_executable(source);
            match is_copied.then(|| fs::read(source).ok()).flatten() {
                Some(bytes) => {
                    write_with_fixed_attributes(&path, &bytes)?;
                    room -= metadata.len();
                }
                None => os::link(source, &path)?,
            }
            given.insert(relative.into());
        }
        Ok(Self { root, folder, given })
    }

    /// A copy, since many programs delete or rewrite their input.
    pub fn put_input(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let path = self.folder.join(name);
        // Never through a link to a file of the user's.
        if !self.given.insert(name.into()) {
            fs::remove_file(&path)?;
        }
        path.parent().map(fs::create_dir_all).transpose()?;
        write_with_fixed_attributes(&path, bytes)?;
        // For `tar cf - .`. Some systems cannot open a folder.
        let _ = File::open(&self.folder).and_then(|folder| fix_attributes(&folder, 0o700));
        Ok(())
    }

    pub fn root(&self) -> &Path {
        self.root.path()
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The files that the call has made, by relative path.
    pub fn new_files(&self) -> Vec<PathBuf> {
        let relative = |path: PathBuf| Some(path.strip_prefix(&self.folder).ok()?.to_owned());
        let files = files_under(&self.folder).filter_map(relative);
        files.filter(|file| !self.given.contains(file)).collect()
    }

    /// Those of the given files that the call has written to.
    pub fn rewritten_files(&self) -> Vec<PathBuf> {
        let is_rewritten = |relative: &&PathBuf| {
            fs::symlink_metadata(self.folder.join(relative)).is_ok_and(|file| {
                file.is_file() && file.modified().ok() != Some(SystemTime::UNIX_EPOCH + FIXED_TIME)
            })
        };
        self.given.iter().filter(is_rewritten).cloned().collect()
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // A folder that an archiver extracted may be closed to writing, and so to removal.
        if fs::remove_dir_all(self.root.path()).is_err() {
            os::open_folders(self.root.path());
        }
    }
}

/// The regular files under `folder`, in order. No link is followed.
pub fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path())
}

fn write_with_fixed_attributes(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    fix_attributes(&file, 0o644)
}

fn fix_attributes(file: &File, mode: u32) -> io::Result<()> {
    os::set_mode(file, mode);
    let time = SystemTime::UNIX_EPOCH + FIXED_TIME;
    file.set_times(FileTimes::new().set_modified(time).set_accessed(time))
}
