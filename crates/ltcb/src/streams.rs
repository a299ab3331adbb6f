//! Files and pipes named on the command line, where `-` is standard input or output.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ltcb_codec::Error;
use ltcb_report::Format;
use ltcb_runner::Results;
use tempfile::NamedTempFile;

use crate::claims::{self, Claim};
use crate::exit::{usage, warn};
use crate::interrupt::{self, Deferred};

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How to call an input in a message.
pub fn input_name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    claims::check_input(path)?;
    if path.is_dir() {
        return Err(usage(format_args!("{} is a folder, not a file", path.display())));
    }
    match File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(usage(format_args!("cannot read {}: {error}", path.display()))),
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open(path)?.read_to_end(&mut bytes);
    read.with_context(|| format!("cannot read {}", input_name(path)))?;
    Ok(bytes)
}

/// Like [`read`], but a file over a codec's `limit` is refused unread, under the heading `action`.
pub fn read_within(path: &Path, limit: u64, action: &str) -> Result<Vec<u8>> {
    // A pipe shows its size only by being read.
    let mut source = open(path)?.take(limit.saturating_add(1));
    let file = fs::metadata(path).ok().filter(|found| found.is_file() && !is_standard(path));
    let size = file.map_or(0, |file| file.len());
    let check = |bytes| if bytes > limit { Err(Error::InputTooLarge { limit }) } else { Ok(()) };
    let mut fill = || {
        check(size)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))?;
        source.read_to_end(&mut bytes).map_err(Error::of_reading)?;
        check(bytes.len() as u64).map(|()| bytes)
    };
    fill().with_context(|| action.to_owned())
}

pub fn read_results(path: &Path) -> Result<Results> {
    let results = Results::parse(&read(path)?, input_name(path).as_ref(), &warn);
    let is_table = Format::from_extension(path).is_some_and(|format| format != Format::Json);
    if results.is_err() && is_table {
        warn("a saved table cannot be read back: only `ltcb run --out RESULTS.json` can");
    }
    Ok(results?)
}

/// Prints to standard output. If its reader has gone, the command carries on to its usual status.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = standard_output();
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

fn standard_output() -> impl Write {
    BufWriter::new(io::stdout().lock())
}

/// An output that appears whole or not at all.
pub struct Output {
    /// As it follows "cannot write".
    name: String,
    sink: Sink,
}

enum Sink {
    /// Standard output, a pipe or a device: there is nothing to replace.
    Stream(Box<dyn Write>),
    File(Replacement),
}

struct Replacement {
    path: PathBuf,
    _claim: Claim,
    force: bool,
    permissions: Option<fs::Permissions>,
    /// Made at the first write, so that until then Ctrl-C has nothing to clean up.
    temporary: Option<(NamedTempFile, Deferred)>,
}

impl Output {
    /// Fails now, before any long work, if `path` exists without `force` or cannot be written.
    pub fn create(path: &Path, force: bool) -> Result<Self> {
        if is_standard(path) {
            let sink = Sink::Stream(Box::new(standard_output()));
            return Ok(Self { name: "to standard output".into(), sink });
        }
        let name = path.display().to_string();
        let cannot_write = |error| usage(format_args!("cannot write {name}: {error}"));
        let sink = match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(usage(format_args!("{name} is a folder"))),
            Ok(found) if !found.is_file() => Sink::Stream(Box::new(
                File::options().write(true).open(path).map_err(cannot_write)?,
            )),
            _ if !force && path.symlink_metadata().is_ok() => return Err(exists(&name)),
            _ => {
                let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
                temporary_beside(&path).map_err(cannot_write)?;
                let _claim = Claim::new(&path)?;
                Sink::File(Replacement { path, _claim, force, permissions: None, temporary: None })
            }
        };
        Ok(Self { name, sink })
    }

    /// An output made from the file `input`, which it may not replace and whose permissions it keeps.
    pub fn derived_from(input: &Path, path: &Path, force: bool) -> Result<Self> {
        let source =
            fs::canonicalize(input).ok().filter(|file| !is_standard(input) && file.is_file());
        if source.is_some() && !is_standard(path) && source == fs::canonicalize(path).ok() {
            return Err(usage(format_args!("{} is both the input and the output", path.display())));
        }
        let mut output = Self::create(path, force)?;
        if let (Sink::File(replacement), Some(source)) = (&mut output.sink, source) {
            replacement.permissions = fs::metadata(source).ok().map(|file| file.permissions());
        }
        Ok(output)
    }

    /// What to say when a write fails.
    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.name)
    }

    /// Writes the whole output and commits it.
    pub fn fill(mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut buffered = BufWriter::new(&mut self);
        let written = write(&mut buffered).and_then(|()| buffered.flush());
        drop(buffered);
        written.with_context(|| self.cannot_write())?;
        self.commit()
    }

    /// Lets a codec write the whole output, and commits it. `action` heads the codec's own errors.
    pub fn fill_by_codec(
        mut self,
        action: String,
        write: impl FnOnce(&mut dyn Write) -> ltcb_codec::Result<()>,
    ) -> Result<()> {
        match write(&mut self) {
            Ok(()) => self.commit(),
            Err(Error::Io(error)) => Err(error).context(self.cannot_write()),
            Err(error) => Err(error).context(action),
        }
    }

    fn commit(mut self) -> Result<()> {
        let context = self.cannot_write();
        self.flush().context(context.clone())?;
        let Sink::File(Replacement { path, force, temporary: Some((file, _deferred)), .. }) =
            self.sink
        else {
            return Ok(());
        };
        if path.exists() {
            // A network file system may report a full disk only now, and the old file must survive that.
            file.as_file().sync_data().context(context.clone())?;
        }
        match if force { file.persist(path) } else { file.persist_noclobber(path) } {
            Ok(_) => Ok(()),
            Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => {
                Err(exists(&self.name))
            }
            Err(failed) => Err(failed.error).context(context),
        }
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        match &mut self.sink {
            Sink::Stream(stream) => Ok(stream),
            Sink::File(replacement) => Ok(replacement.file()?),
        }
    }
}

impl Replacement {
    fn file(&mut self) -> io::Result<&mut File> {
        if self.temporary.is_some() && interrupt::exit_status().is_some() {
            return Err(io::Error::other("interrupted"));
        }
        let temporary = match self.temporary.take() {
            Some(temporary) => temporary,
            None => {
                let deferred = Deferred::begin()?;
                let file = temporary_beside(&self.path)?;
                if let Some(permissions) = self.permissions.take() {
                    // Some file systems have none to set.
                    let _ = file.as_file().set_permissions(permissions);
                }
                (file, deferred)
            }
        };
        Ok(self.temporary.insert(temporary).0.as_file_mut())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}

fn exists(name: &str) -> anyhow::Error {
    usage(format_args!("{name} exists: pass --force to replace it"))
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new(""));
    tempfile::Builder::new().prefix(".ltcb-").make_in(folder, |path| File::create_new(path))
}
