//! The files that a program's commands run or name.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

/// A folder with more entries or bytes than this is not hashed to its end.
const MOST_ENTRIES: usize = 2000;
const MOST_BYTES: u64 = 1 << 30;

const RESULTS_START: &[u8; 16] = br#"{"format":"ltcb-"#;

/// The extensions of files that an interpreter or a linker loads.
const CODE: [&str; 15] = [
    "awk", "class", "dll", "dylib", "jar", "js", "lua", "mjs", "php", "pl", "pm", "py", "rb", "sh",
    "so",
];

/// What one command uses. Paths are absolute unless they are said to be relative.
#[derive(Debug, Default)]
pub struct Inventory {
    /// The files that make up the program's identity.
    pub hashed: BTreeSet<PathBuf>,
    /// Those of them that are executed or interpreted.
    pub run: BTreeSet<PathBuf>,
    /// Those of them that the command is given by their absolute paths.
    pub in_place: BTreeSet<PathBuf>,
    /// What the folder of a call must offer, by relative path.
    pub provided: BTreeMap<PathBuf, PathBuf>,
    /// What may change with no change to the identity, worded for a list.
    pub unchecked: BTreeSet<String>,
    /// The variables that the command takes from the environment.
    pub environment: BTreeMap<String, String>,
    /// The hash of each variable that its shell scripts take from the environment.
    pub script_variables: BTreeMap<String, String>,
    /// Every part of a word that could be a file's name, whether or not there is such a file.
    pub names: BTreeSet<String>,
    /// The relative paths that it writes, and so makes for itself.
    pub written: BTreeSet<PathBuf>,
    pub runs_shell: bool,
}

/// Which files of a folder are of interest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    All,
    Code,
}

impl Inventory {
    /// Adds the file or folder that is called `name` in `base`.
    pub fn add(&mut self, name: &Path, base: &Path, contents: Contents) {
        let source = base.join(name);
        let Ok(real) = source.canonicalize() else { return };
        if is_shared_place(&real) && name.is_absolute() {
            return;
        }
        let relative = name.is_relative().then(|| normalized(name));
        if real.is_file() {
            self.hashed.insert(source.clone());
            match relative {
                Some(relative) => drop(self.provided.insert(relative, source)),
                None => drop(self.in_place.insert(source)),
            }
        } else if real.is_dir() {
            // The user's own folder also holds data and results, which are no part of the program.
            let is_users =
                |folder: &Path| folder.canonicalize().is_ok_and(|f| f.starts_with(&real));
            let hashed =
                if is_users(base) || is_users(".".as_ref()) { Contents::Code } else { contents };
            if hashed != contents {
                self.unchecked.insert(format!("the data files in `{}`", name.display()));
            }
            if !self.add_folder(source, relative, contents, hashed) {
                self.unchecked.insert(format!("all of the large folder `{}`", name.display()));
            }
        }
    }

    /// Returns whether the folder was small enough to be listed whole.
    fn add_folder(
        &mut self,
        source: PathBuf,
        relative: Option<PathBuf>,
        provided: Contents,
        hashed: Contents,
    ) -> bool {
        let (mut entries_seen, mut bytes, mut is_whole) = (0, 0, true);
        let mut folders = VecDeque::from([(source, relative)]);
        while let Some((folder, relative)) = folders.pop_front() {
            let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
            let names = BTreeSet::from_iter(entries.take(MOST_ENTRIES + 1).map(|e| e.file_name()));
            let is_top = relative.as_ref().is_some_and(|path| path.file_name().is_none());
            entries_seen += names.len();
            let is_left_whole = names.is_empty() && provided == Contents::All;
            if (entries_seen > MOST_ENTRIES || is_left_whole) && !is_top {
                is_whole &= names.is_empty();
                self.provided.extend(relative.map(|relative| (relative, folder)));
                continue;
            }
            for name in names {
                let is_hidden = name.as_encoded_bytes().starts_with(b".");
                if name == "__pycache__" || (is_hidden && hashed == Contents::Code) {
                    continue;
                }
                let (path, relative) =
                    (folder.join(&name), relative.as_ref().map(|r| r.join(&name)));
                let Ok(metadata) = fs::metadata(&path) else { continue };
                if is_written_by_ltcb(&path) {
                    continue;
                }
                let is_among = |contents| contents == Contents::All || is_code(&path);
                if metadata.is_dir() && !is_shared_place(&path) {
                    folders.push_back((path, relative));
                } else if metadata.is_file() && is_among(provided) {
                    if is_among(hashed) && fs::File::open(&path).is_ok() {
                        bytes += metadata.len();
                        is_whole &= bytes <= MOST_BYTES;
                        self.hashed.extend((bytes <= MOST_BYTES).then(|| path.clone()));
                    }
                    self.provided.extend(relative.map(|relative| (relative, path)));
                }
            }
        }
        is_whole
    }
}

/// Whether the file is one to run or load, which may look for others beside its real self.
pub fn is_code(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.contains(".so.")
        || path.extension().is_some_and(|extension| CODE.iter().any(|code| extension == *code))
        || is_executable(path)
}

pub fn is_executable(path: &Path) -> bool {
    path.is_absolute() && which::which(path).is_ok()
}

/// `path` without `.`, and with `..` only at its start.
pub fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

/// Whether it is a results file, something that belongs to one, or where this process prints.
fn is_written_by_ltcb(path: &Path) -> bool {
    static PRINTED_TO: LazyLock<Vec<PathBuf>> =
        LazyLock::new(|| ["/dev/fd/1", "/dev/fd/2"].iter().flat_map(fs::canonicalize).collect());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_results = || {
        let mut start = [0; RESULTS_START.len()];
        let read = fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
        read.is_ok() && start == *RESULTS_START
    };
    name.ends_with(".json.slurm")
        || name.ends_with(".json.lock")
        || (name.contains(".json") && path.is_file() && is_results())
        || PRINTED_TO
            .iter()
            .any(|own| own.ends_with(&*name) && path.canonicalize().is_ok_and(|p| p == *own))
}

/// Whether it is a device or a place for temporary files, and so says nothing about a program.
fn is_shared_place(path: &Path) -> bool {
    let is_temporary = env::temp_dir().canonicalize().is_ok_and(|temporary| temporary == path);
    let is_in = |folder: &&str| path.starts_with(folder) && !path.starts_with("/dev/shm");
    is_temporary
        || ["/", "/tmp", "/var/tmp", "/dev/shm"].iter().any(|folder| path == Path::new(folder))
        || ["/dev", "/proc", "/sys"].iter().any(is_in)
}
