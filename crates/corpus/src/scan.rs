//! Users' own files and folders as corpora.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use ltcb_files::{Descriptor, Target};
use walkdir::WalkDir;

use crate::digest::Hasher;
use crate::exclusions::{Exclusions, FileId, Reason};
use crate::names::{escape, shortest_distinct};
use crate::observer::Task;
use crate::{Error, Event, Input, Observer, Result};

/// The corpus of the files that are named directly, not through a folder.
pub const LOOSE_FILES: &str = "files";

/// Lists and checksums files and folders, with no [`Exclusions`] but the usual ones.
pub fn scan(paths: &[PathBuf], observer: &dyn Observer) -> Result<Vec<Input>> {
    Listing::new(paths, &Exclusions::default(), None)?.read(observer)
}

/// Files that have been found, and not read.
#[derive(Debug, Default)]
pub struct Listing {
    /// Sorted by corpus and then by name.
    pub files: Vec<ListedFile>,
    /// Whether the deadline came before the last file.
    pub is_cut_short: bool,
    /// The corpus and name of each file or folder. A whole corpus has an empty name.
    left_out: BTreeMap<(String, String), Reason>,
    warnings: Vec<String>,
}

/// One of the user's files.
#[derive(Debug)]
pub struct ListedFile {
    /// Where it is. Absolute.
    pub path: PathBuf,
    /// Its size when it was found.
    pub bytes: u64,
    /// The path that the user named: its own, or its folder's.
    pub typed: PathBuf,
    /// Its name within its corpus.
    pub name: String,
    corpus: String,
    id: FileId,
    /// Of a file's names, the one that passes through the fewest symbolic links is kept.
    links: usize,
    /// Of those, the one in the outermost of the named paths. This is that path's depth.
    depth: usize,
}

/// A file or folder that the user named.
struct GivenPath<'a> {
    typed: &'a Path,
    /// Absolute, with links resolved in all but the last part, which gives the name.
    path: PathBuf,
    metadata: fs::Metadata,
}

impl Listing {
    /// The files at and under `paths`, each once, or as many as are found by `deadline`.
    ///
    /// A folder is a corpus named after it, and loose files form the corpus `files`. Where two
    /// would share a name, each gets as much of its path as tells them apart. Links are followed.
    /// What cannot be read inside a folder is skipped with a warning; a path in `paths` that cannot
    /// be read, or an empty folder, is an error.
    pub fn new(
        paths: &[PathBuf],
        exclusions: &Exclusions,
        deadline: Option<Instant>,
    ) -> Result<Self> {
        let mut listing = Self::default();
        let (folders, files): (Vec<_>, Vec<_>) =
            listing.locate(paths)?.into_iter().partition(|named| named.metadata.is_dir());
        for (file, name) in files.iter().zip(distinct_names(&files, None)) {
            if let Some(reason) = exclusions.of_named(file.typed, &file.metadata) {
                listing.left_out.insert((LOOSE_FILES.into(), name), reason);
                continue;
            }
            File::open(&file.path).map_err(|cause| Error::path(file.typed, cause))?;
            listing.warn_if_escaped(file.path.file_name().unwrap_or_default().as_ref(), &name);
            listing.files.push(file.listed(LOOSE_FILES, name, file.path.clone(), &file.metadata));
        }
        let taken = (!files.is_empty()).then_some(LOOSE_FILES);
        for (folder, corpus) in folders.iter().zip(distinct_names(&folders, taken)) {
            if let Some(reason) = exclusions.of_named(folder.typed, &folder.metadata) {
                listing.left_out.insert((corpus, String::new()), reason);
                continue;
            }
            let found = |listing: &Self| listing.files.len() + listing.left_out.len();
            let before = found(&listing);
            listing.warn_if_escaped(folder.path.file_name().unwrap_or_default().as_ref(), &corpus);
            listing.walk(folder, &corpus, exclusions, deadline)?;
            if found(&listing) == before && !listing.is_cut_short {
                return Err(Error::path(folder.typed, "the folder holds no readable files"));
            }
        }
        listing.keep_one_name_of_each_file();
        Ok(listing)
    }

    /// Whether this file of this corpus is left out, or is in a folder that is.
    pub fn leaves_out(&self, corpus: &str, name: &str) -> bool {
        let folders = name.match_indices('/').map(|(at, _)| &name[..at]);
        folders
            .chain(["", name])
            .any(|name| self.left_out.contains_key(&(corpus.into(), name.into())))
    }

    /// Tells `observer` what was skipped, and in one line what was left out. Fails if that is all.
    pub fn report(&self, observer: &dyn Observer) -> Result<()> {
        self.warnings.iter().for_each(|warning| observer.event(Event::Warning(warning)));
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        for (key, reason) in &self.left_out {
            by_reason.entry(reason).or_default().push(key);
        }
        let parts = Vec::from_iter(by_reason.iter().map(|(reason, keys)| {
            let ((corpus, name), others) = (keys[0], keys.len() - 1);
            let slash = if name.is_empty() { "" } else { "/" };
            let more = if others > 0 { format!(" and {others} more") } else { String::new() };
            format!("{corpus}{slash}{name}{more} ({})", reason.in_words())
        }));
        match (parts.join("; "), self.files.is_empty()) {
            (parts, _) if parts.is_empty() => {}
            (parts, true) => return Err(Error::AllLeftOut(parts)),
            (parts, false) => observer.event(Event::Note(&format!("Left out: {parts}."))),
        }
        Ok(())
    }

    /// Makes the [`report`](Self::report), and checksums the files.
    pub fn read(self, observer: &dyn Observer) -> Result<Vec<Input>> {
        self.report(observer)?;
        let mut inputs = Vec::with_capacity(self.files.len());
        for files in self.files.chunk_by(|a, b| a.corpus == b.corpus) {
            let (corpus, before) = (&files[0].corpus, inputs.len());
            let total = files.iter().map(|file| file.bytes).fold(0, u64::saturating_add);
            let mut task = Task::start(observer, &format!("reading {corpus}"), Some(total));
            for file in files {
                match file.read(&mut task) {
                    Ok(input) => inputs.push(input),
                    Err(cause) if !file.typed.is_dir() => {
                        return Err(Error::path(&file.typed, cause));
                    }
                    Err(cause) => {
                        observer.event(Event::Warning(&skipped(corpus, &file.name, cause)))
                    }
                }
            }
            if inputs.len() == before {
                return Err(Error::path(&files[0].typed, "the folder holds no readable files"));
            }
        }
        Ok(inputs)
    }

    fn locate<'a>(&mut self, paths: &'a [PathBuf]) -> Result<Vec<GivenPath<'a>>> {
        let mut seen = HashSet::new();
        let mut located = Vec::new();
        for typed in paths {
            let unusable = |cause| Error::path(typed, cause);
            let metadata = fs::metadata(typed).map_err(unusable)?;
            if !metadata.is_dir() && !metadata.is_file() {
                let cause = "not a regular file or a folder; save it to a file first";
                return Err(Error::path(typed, cause));
            }
            let absolute = std::path::absolute(typed).map_err(unusable)?;
            let path = match absolute.parent().zip(absolute.file_name()) {
                Some((parent, name)) => parent.canonicalize().map_err(unusable)?.join(name),
                None => absolute.canonicalize().map_err(unusable)?,
            };
            if seen.insert(path.clone()) {
                located.push(GivenPath { typed, path, metadata });
            } else {
                self.warnings.push(format!("{} is named twice and is taken once", typed.display()));
            }
        }
        Ok(located)
    }

    /// Adds what is under `folder`, until the deadline.
    fn walk(
        &mut self,
        folder: &GivenPath<'_>,
        corpus: &str,
        exclusions: &Exclusions,
        deadline: Option<Instant>,
    ) -> Result<()> {
        let relative = |path: &Path| path.strip_prefix(&folder.path).unwrap_or(path).to_owned();
        let mut entries =
            WalkDir::new(&folder.path).follow_links(true).sort_by_file_name().into_iter();
        // The depth of each symbolic link on the way to the entry.
        let mut links = Vec::new();
        while let Some(entry) = entries.next() {
            if !self.files.is_empty() && deadline.is_some_and(|end| Instant::now() > end) {
                self.is_cut_short = true;
                break;
            }
            let (metadata, entry) = match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
                Ok(found) => found,
                Err(error) if error.depth() == 0 => {
                    return Err(Error::path(folder.typed, explain(&error)));
                }
                Err(error) => {
                    let name = escape(&relative(error.path().unwrap_or(&folder.path)));
                    self.warnings.push(skipped(corpus, &name, explain(&error)));
                    continue;
                }
            };
            let (depth, relative) = (entry.depth(), relative(entry.path()));
            links.retain(|link| *link < depth);
            links.extend(entry.path_is_symlink().then_some(depth));
            if depth == 0 {
                continue;
            }
            let name = escape(&relative);
            if let Some(reason) = exclusions.of_entry(folder.typed, &relative, &metadata) {
                self.left_out.insert((corpus.into(), name), reason);
                if entry.file_type().is_dir() {
                    entries.skip_current_dir();
                }
            } else if metadata.is_file() {
                self.warn_if_escaped(&relative, &name);
                let file = folder.listed(corpus, name, entry.into_path(), &metadata);
                self.files.push(ListedFile { links: links.len(), ..file });
            } else if !metadata.is_dir() {
                let cause = "a pipe, socket or device, not a regular file";
                self.warnings.push(skipped(corpus, &name, cause));
            }
        }
        Ok(())
    }

    /// The choice does not depend on the order in which the paths were given.
    fn keep_one_name_of_each_file(&mut self) {
        self.files.sort_unstable_by(|a, b| (&a.corpus, &a.name).cmp(&(&b.corpus, &b.name)));
        let mut by_preference = Vec::from_iter(&self.files);
        by_preference.sort_by_key(|file| (file.links, file.depth));
        let mut seen = HashSet::new();
        for file in by_preference.into_iter().filter(|file| !seen.insert(&file.id)) {
            self.left_out.insert((file.corpus.clone(), file.name.clone()), Reason::Repeated);
        }
        self.files
            .retain(|file| !self.left_out.contains_key(&(file.corpus.clone(), file.name.clone())));
    }

    fn warn_if_escaped(&mut self, original: &Path, name: &str) {
        if original.to_str().is_none_or(|text| text.contains(char::is_control)) {
            self.warnings.push(format!("a name is not printable UTF-8 and is shown as {name}"));
        }
    }
}

impl GivenPath<'_> {
    fn listed(
        &self,
        corpus: &str,
        name: String,
        path: PathBuf,
        metadata: &fs::Metadata,
    ) -> ListedFile {
        ListedFile {
            id: FileId::of(&path, metadata),
            links: path.is_symlink().into(),
            depth: self.path.iter().count(),
            bytes: metadata.len(),
            typed: self.typed.to_owned(),
            corpus: corpus.to_owned(),
            name,
            path,
        }
    }
}

impl ListedFile {
    fn read(&self, task: &mut Task<'_>) -> io::Result<Input> {
        let Self { corpus, name, path, bytes, .. } = self;
        // A log may have grown since. The files of /proc claim to be empty.
        let file = File::open(path)?.take(if *bytes > 0 { *bytes } else { u64::MAX });
        let found = Hasher::default().read(file, |bytes| task.advance(bytes))?;
        // In a job's process, a link to one of our descriptors would lead to one of its own.
        let descriptor = path.is_symlink().then(|| Target::descriptor(path)).flatten();
        Ok(Input {
            corpus: corpus.clone(),
            name: name.clone(),
            path: descriptor.map_or_else(|| path.clone(), Descriptor::shared_path),
            bytes: found.bytes,
            sha256: found.sha256,
            ..Input::default()
        })
    }
}

fn distinct_names(named: &[GivenPath<'_>], taken: Option<&str>) -> Vec<String> {
    shortest_distinct(&named.iter().map(|named| named.path.as_path()).collect::<Vec<_>>(), taken)
}

fn skipped(corpus: &str, name: &str, cause: impl Display) -> String {
    format!("skipped {corpus}/{name}: {cause}")
}

fn explain(error: &walkdir::Error) -> String {
    let Some(cause) = error.io_error() else {
        return "a link that loops back to a folder above it".into();
    };
    let is_link = error.path().is_some_and(Path::is_symlink);
    if is_link && cause.kind() == ErrorKind::NotFound {
        "a link to nothing".into()
    } else {
        cause.to_string()
    }
}
