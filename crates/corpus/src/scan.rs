//! Users' own files and folders as corpora.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use walkdir::WalkDir;

use crate::digest::Hasher;
use crate::file_system::{Descriptor, Target};
use crate::names::{escape, shortest_distinct};
use crate::observer::Task;
use crate::{Error, Event, Input, Observer, Result};

/// The corpus of the files that are named directly, not through a folder.
const LOOSE_FILES: &str = "files";

/// Lists and checksums files and folders, sorted by corpus and then by name.
///
/// A folder is a corpus named after it, and loose files form the corpus `files`. Where two would
/// share a name, each gets as much of its path as tells them apart. Links are followed. What
/// cannot be read inside a folder is skipped with a warning; a path in `paths` that cannot be
/// read, or a folder with no files, is an error.
pub fn scan(paths: &[PathBuf], observer: &dyn Observer) -> Result<Vec<Input>> {
    let (folders, files): (Vec<_>, Vec<_>) =
        locate(paths, observer)?.into_iter().partition(|named| named.metadata.is_dir());
    let mut inputs = Vec::new();

    if !files.is_empty() {
        let total = files.iter().map(|file| file.metadata.len()).fold(0, u64::saturating_add);
        let mut task = Task::start(observer, "reading files", Some(total));
        for (file, name) in files.iter().zip(distinct_names(&files, None)) {
            warn_if_escaped(file.path.file_name().unwrap_or_default().as_ref(), &name, observer);
            let input = read(LOOSE_FILES, name, &file.path, &mut task);
            inputs.push(input.map_err(|cause| Error::path(file.typed, cause))?);
        }
    }
    let taken = (!files.is_empty()).then_some(LOOSE_FILES);
    for (folder, corpus) in folders.iter().zip(distinct_names(&folders, taken)) {
        warn_if_escaped(folder.path.file_name().unwrap_or_default().as_ref(), &corpus, observer);
        inputs.extend(read_folder(folder, &corpus, observer)?);
    }
    inputs.sort_unstable_by(|a, b| (&a.corpus, &a.name).cmp(&(&b.corpus, &b.name)));
    Ok(inputs)
}

/// Files that have been found, and not read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// Each file's path and size.
    pub files: Vec<(PathBuf, u64)>,
    /// Whether the deadline came before the last file.
    pub is_cut_short: bool,
}

impl Listing {
    /// The size of all the files.
    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|(_, bytes)| *bytes).fold(0, u64::saturating_add)
    }
}

/// The files that [`scan`] would read, or as many as are found by `deadline`.
pub fn list(paths: &[PathBuf], deadline: Instant, observer: &dyn Observer) -> Result<Listing> {
    let mut listing = Listing::default();
    for given in locate(paths, observer)? {
        if given.metadata.is_dir() {
            walk(&given, &escape(given.typed), Some(deadline), &mut listing, observer)?;
        } else {
            File::open(&given.path).map_err(|cause| Error::path(given.typed, cause))?;
            listing.files.push((given.path, given.metadata.len()));
        }
    }
    Ok(listing)
}

/// The first file of more than `limit` bytes that [`scan`] would read. It reads none.
pub fn first_file_over(paths: &[PathBuf], limit: u64) -> Option<PathBuf> {
    let walks = paths.iter().map(|path| WalkDir::new(path).follow_links(true).sort_by_file_name());
    let is_over = |found: fs::Metadata| found.is_file() && found.len() > limit;
    let entry = walks.flatten().flatten().find(|entry| entry.metadata().is_ok_and(is_over))?;
    Some(entry.into_path())
}

/// A file or folder that the user named.
struct GivenPath<'a> {
    typed: &'a Path,
    /// Absolute, with links resolved in all but the last part, which gives the name.
    path: PathBuf,
    metadata: fs::Metadata,
}

fn locate<'a>(paths: &'a [PathBuf], observer: &dyn Observer) -> Result<Vec<GivenPath<'a>>> {
    let mut seen = HashSet::new();
    let mut located = Vec::new();
    for typed in paths {
        let unusable = |cause| Error::path(typed, cause);
        let metadata = fs::metadata(typed).map_err(unusable)?;
        if !metadata.is_dir() && !metadata.is_file() {
            return Err(Error::path(
                typed,
                "not a regular file or a folder; save it to a file first",
            ));
        }
        let absolute = std::path::absolute(typed).map_err(unusable)?;
        let path = match absolute.parent().zip(absolute.file_name()) {
            Some((parent, name)) => parent.canonicalize().map_err(unusable)?.join(name),
            None => absolute.canonicalize().map_err(unusable)?,
        };
        if seen.insert(path.clone()) {
            located.push(GivenPath { typed, path, metadata });
        } else {
            let warning = format!("{} is named twice and is taken once", typed.display());
            observer.event(Event::Warning(&warning));
        }
    }
    Ok(located)
}

fn distinct_names(named: &[GivenPath<'_>], taken: Option<&str>) -> Vec<String> {
    shortest_distinct(&named.iter().map(|named| named.path.as_path()).collect::<Vec<_>>(), taken)
}

impl GivenPath<'_> {
    fn relative<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(&self.path).unwrap_or(path)
    }

    fn warn_of_skipped(&self, corpus: &str, path: &Path, cause: &str, observer: &dyn Observer) {
        let warning = format!("skipped {corpus}/{}: {cause}", escape(self.relative(path)));
        observer.event(Event::Warning(&warning));
    }
}

/// Adds the files under `folder` to `listing`, until the deadline.
fn walk(
    folder: &GivenPath<'_>,
    corpus: &str,
    deadline: Option<Instant>,
    listing: &mut Listing,
    observer: &dyn Observer,
) -> Result<()> {
    let skip = |path: &Path, cause: &str| folder.warn_of_skipped(corpus, path, cause, observer);
    for entry in WalkDir::new(&folder.path).follow_links(true).sort_by_file_name() {
        if !listing.files.is_empty() && deadline.is_some_and(|end| Instant::now() > end) {
            listing.is_cut_short = true;
            break;
        }
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if entry.file_type().is_file() => {
                let bytes = entry.metadata().map_or(0, |found| found.len());
                listing.files.push((entry.into_path(), bytes));
            }
            Ok(entry) => skip(entry.path(), "a pipe, socket or device, not a regular file"),
            Err(error) if error.depth() == 0 => {
                return Err(Error::path(folder.typed, explain(&error)));
            }
            Err(error) => skip(error.path().unwrap_or(&folder.path), &explain(&error)),
        }
    }
    Ok(())
}

fn read_folder(
    folder: &GivenPath<'_>,
    corpus: &str,
    observer: &dyn Observer,
) -> Result<Vec<Input>> {
    let mut listing = Listing::default();
    walk(folder, corpus, None, &mut listing, observer)?;
    let (total, files) = (listing.bytes(), listing.files);

    let mut task = Task::start(observer, &format!("reading {corpus}"), Some(total));
    let mut inputs = Vec::with_capacity(files.len());
    for (path, _) in files {
        let relative = folder.relative(&path);
        let name = escape(relative);
        warn_if_escaped(relative, &name, observer);
        match read(corpus, name, &path, &mut task) {
            Ok(input) => inputs.push(input),
            Err(cause) => folder.warn_of_skipped(corpus, &path, &cause.to_string(), observer),
        }
    }
    if inputs.is_empty() {
        return Err(Error::path(folder.typed, "the folder holds no readable files"));
    }
    Ok(inputs)
}

fn explain(error: &walkdir::Error) -> String {
    match error.io_error() {
        None => "a link that loops back to a folder above it".into(),
        Some(cause)
            if cause.kind() == io::ErrorKind::NotFound
                && error.path().is_some_and(Path::is_symlink) =>
        {
            "a link to nothing".into()
        }
        Some(cause) => cause.to_string(),
    }
}

fn warn_if_escaped(original: &Path, name: &str, observer: &dyn Observer) {
    if original.to_str().is_none_or(|text| text.contains(char::is_control)) {
        let warning = format!("a name is not printable UTF-8 and is shown as {name}");
        observer.event(Event::Warning(&warning));
    }
}

fn read(corpus: &str, name: String, path: &Path, task: &mut Task<'_>) -> io::Result<Input> {
    let found = Hasher::default().read(File::open(path)?, |bytes| task.advance(bytes))?;
    // In a job's process, a link to one of our descriptors would lead to one of its own.
    let descriptor = path.is_symlink().then(|| Target::descriptor(path)).flatten();
    Ok(Input {
        corpus: corpus.to_owned(),
        name,
        path: descriptor.map_or_else(|| path.to_owned(), Descriptor::shared_path),
        bytes: found.bytes,
        sha256: found.sha256,
        md5: None,
        sha1: None,
    })
}
