//! The files that a command names.
//!
//! No syntax is understood here. Any piece of a command, or of a shell script that it names, counts
//! if there is a file of that name. A call is not simply shown the user's whole folder, because a
//! compressor could then leave data there that its decompressor reads and no size counts.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ffi::OsString;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use ltcb_corpus::Exclusions;
use serde::{Deserialize, Serialize};

use super::names;

/// A folder with more entries or bytes than this is not hashed to its end.
const MAX_ENTRIES: usize = 2000;
const MAX_BYTES: u64 = 1 << 30;
const MAX_SCRIPT_BYTES: u64 = 256 << 10;
/// The extensions of files that an interpreter or a linker loads.
const CODE: &str = "awk class dll dylib jar js lua mjs php pl pm py rb sh so";
/// Variables that say where things are, which differs between machines with the same program.
const PLACES: [&str; 5] = ["HOME", "PATH", "PWD", "TMPDIR", "LD_LIBRARY_PATH"];
/// Short options whose value is a list of folders to search.
const SEARCH_OPTIONS: [&str; 5] = ["-cp", "-classpath", "-I", "-L", "-D"];

/// What one command names. Paths are absolute unless they are said to be relative.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Named {
    /// The files that make up the program's identity.
    pub hashed: BTreeSet<OsString>,
    /// The user's files that the folder of a call must offer, each after its relative path.
    pub provided: Vec<(OsString, OsString)>,
    /// The files that it is given by their absolute paths.
    pub in_place: BTreeSet<OsString>,
    /// The user's folders that it names a new file in, which start empty.
    pub folders: BTreeSet<String>,
    /// The names in it that are of no file of the user's.
    pub own_names: BTreeSet<String>,
    /// The variables that it takes from the environment.
    pub variables: BTreeSet<String>,
    /// Whether its exit status may be a shell's account of another process.
    pub runs_shell: bool,
}

pub struct Search {
    pub base: PathBuf,
    found: Named,
    provided: BTreeMap<PathBuf, PathBuf>,
    /// What follows a `>`, which the program makes for itself.
    written: BTreeSet<PathBuf>,
    /// The shell scripts that are being read, the innermost last.
    scripts: Vec<PathBuf>,
    scripts_read: BTreeSet<PathBuf>,
}

impl Search {
    /// A search in the user's folder `base`, for one of a program's `commands`.
    pub fn new(base: &Path, commands: &[&str]) -> Self {
        let (found, provided, written, scripts, scripts_read) = Default::default();
        let mut search =
            Self { base: base.into(), found, provided, written, scripts, scripts_read };
        commands.iter().for_each(|command| search.note_written(command));
        search
    }

    pub fn finish(mut self) -> Named {
        let provided = self.provided.into_iter();
        self.found.provided = provided.map(|(name, source)| (name.into(), source.into())).collect();
        self.found
    }

    pub fn in_shell_command(&mut self, text: &str) {
        self.found.runs_shell = true;
        for line in text.lines() {
            let by_spaces = || line.split_whitespace().map(Into::into).collect();
            let mut previous = String::new();
            for word in shlex::split(line).unwrap_or_else(by_spaces) {
                self.in_word(&word, &previous);
                previous = word;
            }
        }
    }

    /// A comment names whatever else the program needs.
    pub fn in_comment(&mut self, text: &str) {
        for (_, comment) in text.lines().filter_map(|line| line.split_once(" #")) {
            let names = comment.split_whitespace().chain([comment.trim()]);
            names.for_each(|name| self.in_word(name, "--needs"));
        }
    }

    pub fn in_word(&mut self, word: &str, previous: &str) {
        for name in self.possible_names(word, previous) {
            let is_typed = self.scripts.is_empty();
            if let Some(path) = which::which(&name).ok().filter(|_| is_typed && !name.contains('/'))
            {
                self.add_executable(&name, &std::path::absolute(&path).unwrap_or(path));
            }
            // An interpreter finds a module by such a name, and others beside it.
            let is_module = |extension| self.base.join(format!("{name}.{extension}")).is_file();
            if is_typed && name.chars().all(is_in_name) && CODE.split(' ').any(is_module) {
                self.add(Path::new("."));
            }
            if !names::is_reserved(&name) {
                matching_paths(&name, &self.base).iter().for_each(|path| self.add(path));
            }
            if !self.provided.contains_key(&normalized(name.as_ref())) {
                self.found.folders.extend(folder_of(&name, &self.base));
                self.found.own_names.insert(name);
            }
        }
    }

    /// Adds the executable at `path`, which was typed as `name`.
    pub fn add_executable(&mut self, name: &str, path: &Path) {
        self.found.hashed.insert(path.into());
        self.found.runs_shell |= name.ends_with("sh");
        // One on `PATH` knows nothing of the user's folder.
        if name.contains('/') {
            self.in_script(path);
        }
    }

    /// If `name` is a file of the user's, adds it by its absolute path, and returns that.
    pub fn add_by_real_path(&mut self, name: &str) -> Option<PathBuf> {
        let path = self.base.join(name);
        (path.is_file() && !self.is_written(name.as_ref())).then(|| {
            self.add(&path);
            path
        })
    }

    /// Each piece of `word`, which follows the word `previous`, that may be the name of a file.
    fn possible_names(&mut self, word: &str, previous: &str) -> BTreeSet<String> {
        let is_value = SEARCH_OPTIONS.contains(&previous)
            || (previous.starts_with("--") && previous.len() > 2 && previous != "--directory");
        // A `.` that stands alone is the folder of the call, as in `tar cf - .`.
        if [".", "./", ".."].contains(&word) && !is_value || word.starts_with("--directory=") {
            return BTreeSet::new();
        }
        let is_typed = self.scripts.is_empty();
        let whole = expanded(word, &mut |name| {
            if is_typed && !PLACES.contains(&name) && !name.starts_with("SLURM_") {
                self.found.variables.insert(name.into());
            }
        });
        let mut names = vec![&*whole];
        names.extend(whole.match_indices('=').map(|(at, _)| &whole[at + 1..]));
        // As in `-Dwords.txt`.
        names.extend(whole.get(2..).filter(|_| whole.starts_with('-') && !whole.starts_with("--")));
        let listed = Vec::from_iter(names.iter().flat_map(|list| list.split([':', ',', '@'])));
        // In code, dots and slashes alone mean other things.
        let in_code = pieces(&whole).filter(|name| name.contains(char::is_alphanumeric));
        let names = names.into_iter().chain(listed).chain(in_code).map(str::to_owned);
        // What comes before the slash may be how a script finds its own folder.
        let script_folder = self.scripts.last().and_then(|script| script.parent());
        let ends = word.match_indices('/').filter(|_| word.contains('$')).filter_map(|(at, _)| {
            let end = pieces(&word[at + 1..]).next().filter(|end| !end.is_empty())?;
            Some(script_folder.unwrap_or("".as_ref()).join(end).to_str()?.to_owned())
        });
        names.chain(ends).filter(|name| !name.is_empty()).collect()
    }

    fn note_written(&mut self, text: &str) {
        for after in text.split('>').skip(1) {
            let target = pieces(after.trim_start_matches([' ', '\'', '"'])).next();
            let names = self.possible_names(target.unwrap_or_default(), "");
            self.written.extend(names.iter().map(|name| normalized(name.as_ref())));
        }
    }

    fn is_written(&self, name: &Path) -> bool {
        normalized(name).ancestors().any(|path| path != "" && self.written.contains(path))
    }

    /// Adds the file or folder that is called `name` in the user's folder.
    fn add(&mut self, name: &Path) {
        let source = self.base.join(name);
        let Ok(real) = source.canonicalize() else { return };
        let is_typed = self.scripts.is_empty();
        if self.is_written(name) || name.is_absolute() && is_shared_place(&real) {
            return;
        }
        let relative = name.is_relative().then(|| normalized(name));
        if real.is_file() {
            // Any other file in a script may be a log or a counter, which changes with every call.
            if is_typed || is_code(&source) {
                self.found.hashed.insert(source.clone().into());
            }
            match relative {
                Some(relative) => drop(self.provided.insert(relative, source)),
                None => self.found.in_place.extend(is_typed.then(|| source.into())),
            }
            self.in_script(name);
        } else if real.is_dir() && (is_typed || relative.is_some()) {
            // The user's own folder also holds data and results, which are no part of the program.
            let holds = |folder: &Path| folder.canonicalize().is_ok_and(|f| f.starts_with(&real));
            let hashes_data = is_typed && !holds(&self.base) && !holds(".".as_ref());
            self.add_folder(source, relative, hashes_data);
        }
    }

    fn add_folder(&mut self, source: PathBuf, relative: Option<PathBuf>, hashes_data: bool) {
        let (mut entries_seen, mut bytes) = (0, 0);
        let outputs = Exclusions::new(&[], &[]).unwrap_or_default();
        let mut folders = VecDeque::from([(source, relative)]);
        while let Some((folder, relative)) = folders.pop_front() {
            let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
            let names = BTreeSet::from_iter(entries.take(MAX_ENTRIES + 1).map(|e| e.file_name()));
            let is_top = relative.as_ref().is_some_and(|path| path.file_name().is_none());
            entries_seen += names.len();
            if (entries_seen > MAX_ENTRIES || names.is_empty()) && !is_top {
                self.provided.extend(relative.map(|relative| (relative, folder)));
                continue;
            }
            for name in names {
                let (path, relative) =
                    (folder.join(&name), relative.as_ref().map(|r| r.join(&name)));
                let is_left_out = name == "__pycache__"
                    || (name.as_encoded_bytes().starts_with(b".") && !hashes_data)
                    || relative.as_ref().is_some_and(|relative| {
                        self.is_written(relative)
                            || relative.to_str().is_some_and(names::is_reserved)
                    });
                let is_given = |found: &_| !is_left_out && !outputs.is_own(&path, found);
                let Some(metadata) = fs::metadata(&path).ok().filter(is_given) else { continue };
                if metadata.is_dir() && !is_shared_place(&path) {
                    folders.push_back((path, relative));
                } else if metadata.is_file() {
                    if (hashes_data || is_code(&path)) && fs::File::open(&path).is_ok() {
                        bytes += metadata.len();
                        self.found.hashed.extend((bytes <= MAX_BYTES).then(|| path.clone().into()));
                    }
                    self.provided.extend(relative.map(|relative| (relative, path)));
                }
            }
        }
    }

    /// Searches the file `name` too, if it is a shell script.
    fn in_script(&mut self, name: &Path) {
        let path = self.base.join(name);
        let text = String::from_utf8_lossy(&start_of(&path, MAX_SCRIPT_BYTES)).into_owned();
        let interpreter = text.strip_prefix("#!").and_then(|text| text.lines().next());
        let is_script = match interpreter {
            Some(line) => line.split(' ').any(|word| word.ends_with("sh")),
            None => path.extension().is_some_and(|extension| extension == "sh"),
        };
        if is_script && self.scripts_read.insert(normalized(&path)) {
            self.scripts.push(name.into());
            self.note_written(&text);
            self.in_shell_command(&text);
            self.scripts.pop();
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "'\"`()[]<>=,;|&".contains(c))
}

/// `word` with the values of `~` and of those of its variables that are set. `on_variable` hears
/// their names.
pub fn expanded(word: &str, on_variable: &mut dyn FnMut(&str)) -> String {
    let word = word.strip_prefix("~/").map_or(word.into(), |rest| format!("$HOME/{rest}"));
    let mut parts = word.split('$');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = match part.strip_prefix('{').and_then(|part| part.split_once('}')) {
            Some((inside, rest)) => (inside.split(':').next().unwrap_or(inside), rest),
            None => part.split_at(part.find(|c| !is_in_name(c)).unwrap_or(part.len())),
        };
        // The files that a command names are at the same paths in the folder of its call.
        let value = if name == "PWD" { Some(".".into()) } else { env::var(name).ok() };
        text += &match value {
            Some(value) => {
                on_variable(name);
                value + rest
            }
            None => format!("${part}"),
        };
    }
    text
}

/// `name`, or the files that it matches in `base` if its last part has `*` or `?`.
fn matching_paths(name: &str, base: &Path) -> Vec<PathBuf> {
    let (folder, pattern) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    // In `7z a {out} *` the pattern means the input.
    let means_input = ["", "./"].contains(&folder) && !pattern.contains(char::is_alphanumeric);
    let matcher = glob::Pattern::new(pattern).ok().filter(|_| pattern.contains(['*', '?']));
    let Some(matcher) = matcher.filter(|_| !means_input) else { return vec![name.into()] };
    let entries = fs::read_dir(base.join(folder)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let names = names.filter(|name| !name.starts_with('.') && matcher.matches(name));
    names.map(|name| Path::new(folder).join(name)).collect()
}

/// The folder in `base` that the path `name` starts with.
fn folder_of(name: &str, base: &Path) -> Option<String> {
    let (folder, _) = name.rsplit_once('/')?;
    let path = normalized(folder.as_ref());
    let is_below = path.components().next().is_some_and(|c| matches!(c, Component::Normal(_)));
    (is_below && base.join(folder).is_dir()).then(|| path.to_string_lossy().into())
}

/// Whether the file is one to run or load, which may look for others beside its real self.
pub fn is_code(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let has_code = |start: Vec<u8>| start.starts_with(b"#!") || start == b"\x7fELF";
    name.contains(".so.")
        || path.extension().is_some_and(|extension| CODE.split(' ').any(|code| extension == code))
        || is_executable(path) && has_code(start_of(path, 4))
}

pub fn is_executable(path: &Path) -> bool {
    which::which(path).is_ok()
}

/// A file that cannot be read is reported when it is hashed.
fn start_of(path: &Path, bytes: u64) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = fs::File::open(path).and_then(|file| file.take(bytes).read_to_end(&mut start));
    start
}

/// `path` without `.`, and with `..` only at its start.
fn normalized(path: &Path) -> PathBuf {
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

/// Whether it is a device or a folder of the system's, and so says nothing about a program.
fn is_shared_place(path: &Path) -> bool {
    let shared = "/ /tmp /var/tmp /dev/shm /bin /usr/bin /usr/local/bin /lib /usr/lib";
    let is_in = |folder: &&str| path.starts_with(folder) && !path.starts_with("/dev/shm");
    env::temp_dir().canonicalize().is_ok_and(|temporary| temporary == path)
        || shared.split(' ').any(|folder| path == folder)
        || ["/dev", "/proc", "/sys"].iter().any(is_in)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finds(name: &str, previous: &str, word: &str) -> bool {
        Search::new("".as_ref(), &[]).possible_names(word, previous).contains(name)
    }

    #[test]
    fn a_name_is_found_wherever_it_stands() {
        for word in ["w", "--dict=w", "-Dw", "a.jar:w", "@w", "-m=a,d=w", "open('w')", "$(x)/w|y"] {
            assert!(finds("w", "", word), "{word}");
        }
        assert!(finds("my words", "", "--dict=my words"));
    }

    #[test]
    fn a_dot_is_the_users_folder_only_as_a_value() {
        assert!(finds(".", "-cp", ".") && finds(".", "", "lib:."));
        assert!(!finds(".", "-", ".") && !finds(".", "-e", "$a . $b"));
    }
}
