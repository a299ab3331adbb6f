//! Files that a command writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ltcb_codec::Error;
use tempfile::NamedTempFile;

use crate::claims::{self, ReservedOutput};
use crate::exit::usage;
use crate::interrupt::{self, CatchSignals};
use crate::streams::{is_standard, standard_output};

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
    _reserved: ReservedOutput,
    force: bool,
    permissions: Option<fs::Permissions>,
    /// Made at the first write, so that until then Ctrl-C has nothing to clean up.
    temporary: Option<(NamedTempFile, CatchSignals)>,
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
            _ => {
                let _reserved = ReservedOutput::new(path)?;
                if !force && path.symlink_metadata().is_ok() {
                    return Err(exists(&name));
                }
                let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
                temporary_beside(&path).map_err(cannot_write)?;
                Sink::File(Replacement {
                    path,
                    _reserved,
                    force,
                    permissions: None,
                    temporary: None,
                })
            }
        };
        Ok(Self { name, sink })
    }

    /// An output made from the file `input`, which it may not replace and whose permissions it keeps.
    pub fn derived_from(input: &Path, path: &Path, force: bool) -> Result<Self> {
        claims::declare_input(input)?;
        let mut output = Self::create(path, force)?;
        if let Sink::File(replacement) = &mut output.sink {
            let source =
                fs::metadata(input).ok().filter(|file| file.is_file() && !is_standard(input));
            replacement.permissions = source.map(|file| file.permissions());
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
        let Sink::File(Replacement { path, force, temporary: Some((file, _signals)), .. }) =
            self.sink
        else {
            return Ok(());
        };
        if path.exists() {
            // A network file system may report a full disk only now, and the old file must survive
            // that.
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
                let signals = CatchSignals::new()?;
                let file = temporary_beside(&self.path)?;
                if let Some(permissions) = self.permissions.take() {
                    // Some file systems have none to set.
                    let _ = file.as_file().set_permissions(permissions);
                }
                (file, signals)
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
