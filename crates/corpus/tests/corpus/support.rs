use std::cell::{Cell, RefCell};
use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::time::Duration;

use ltcb_corpus::{Cache, Event, Input, Manifest, Observer, Result};
use ltcb_files::sha256_hex;
use tempfile::TempDir;

pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub const TEXT: Files = &[("a", b"text")];

/// Keeps the warnings, and checks that tasks start and finish in turn.
#[derive(Default)]
pub struct Log {
    said: RefCell<Vec<String>>,
    pub downloaded: Cell<u64>,
    task: RefCell<Option<String>>,
}

impl Observer for Log {
    fn event(&self, event: Event<'_>) {
        match event {
            Event::Started { task, .. } => assert_eq!(self.task.replace(Some(task.into())), None),
            Event::Advanced { done_bytes } => {
                if self.task.borrow().as_ref().unwrap().starts_with("downloading") {
                    self.downloaded.set(done_bytes);
                }
            }
            Event::Finished => assert!(self.task.take().is_some()),
            Event::Warning(text) | Event::Note(text) => self.said.borrow_mut().push(text.into()),
            Event::Scratch(_) => {}
        }
    }
}

impl Log {
    pub fn text(&self) -> String {
        self.said.borrow().join("\n")
    }
}

/// A user's folder, with a cache in it.
pub struct UserFolder {
    pub folder: TempDir,
    pub log: Log,
}

impl UserFolder {
    pub fn new() -> UserFolder {
        UserFolder { folder: tempfile::tempdir().unwrap(), log: Log::default() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn load(&self, content: impl AsRef<[u8]>) -> Result<Manifest> {
        Manifest::find(self.write("my.toml", content).to_str().unwrap())
    }

    /// A manifest of `files`, which are in an archive at any of `addresses`.
    pub fn manifest(&self, addresses: &[&str], files: Files) -> Manifest {
        self.load(format!("archive = {addresses:?}\n{}", members(files))).unwrap()
    }

    pub fn cache_with(&self, mirror: Option<&str>, offline: bool) -> Cache {
        Cache::new(Some(self.path("cache")), mirror.map(String::from), offline)
            .with_timeout(Duration::from_secs(20), Duration::from_millis(1))
    }

    pub fn cache(&self) -> Cache {
        self.cache_with(None, false)
    }

    pub fn fetch(&self, manifest: &Manifest) -> Result<Vec<Input>> {
        self.cache().fetch(manifest, &self.log)
    }

    /// Fetches `files` from an archive at any of `addresses`. If that succeeds, they must be right.
    #[track_caller]
    pub fn get(&self, addresses: &[&str], files: Files) -> Result<Vec<Input>> {
        self.fetch(&self.manifest(addresses, files)).inspect(|inputs| assert_holds(inputs, files))
    }
}

pub fn members(files: Files) -> String {
    let table = |(name, data): &(&str, &[u8])| {
        let (bytes, sha256) = (data.len(), sha256_hex(data));
        format!("[[member]]\nname = {name:?}\nbytes = {bytes}\nsha256 = {sha256:?}\n")
    };
    files.iter().map(table).collect()
}

pub fn noise(bytes: usize) -> Vec<u8> {
    ltcb_testkit::noise(1, bytes)
}

pub fn zip(files: Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, data) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(data).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Takes any name, even one that a careful archiver would refuse.
pub fn tar(files: Files) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, data) in files {
        let mut header = tar::Header::new_old();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(data.len() as u64);
        header.set_cksum();
        tar.append(&header, *data).unwrap();
    }
    tar.into_inner().unwrap()
}

pub fn gzip(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
pub fn assert_holds(inputs: &[Input], files: Files) {
    assert_eq!(inputs.len(), files.len());
    for (input, (name, data)) in inputs.iter().zip(files) {
        assert_eq!((input.name.as_str(), input.bytes), (*name, data.len() as u64));
        assert_eq!(input.sha256, sha256_hex(data));
        assert!(input.path.is_absolute());
        assert!(fs::read(&input.path).unwrap() == *data, "{name} differs");
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// Asserts an error that ends in exit status 1.
#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(outcome: Result<T>, parts: &[&str]) {
    assert!(!outcome.as_ref().unwrap_err().is_usage(), "{outcome:?}");
    assert_says(&outcome.unwrap_err().to_string(), parts);
}

/// Asserts an error that ends in exit status 2.
#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, parts: &[&str]) {
    assert!(outcome.as_ref().unwrap_err().is_usage(), "{outcome:?}");
    assert_says(&outcome.unwrap_err().to_string(), parts);
}
