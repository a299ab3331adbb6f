//! Files that a command writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ltcb_codec::Error;
use ltcb_files::{Replacement, Target};

use crate::claims::{self, ReservedOutput};
use crate::exit::usage;
use crate::interrupt;
use crate::progress::showing_progress;
use crate::streams::{is_standard, is_standard_output, standard_output};

/// An output that appears whole or not at all, if it is a regular file.
pub struct Output {
    /// As it follows "cannot write".
    name: String,
    sink: Sink,
}

enum Sink {
    /// A descriptor, a pipe or a device: there is nothing to replace.
    Stream(Box<dyn Write>),
    File(Box<OutputFile>),
}

struct OutputFile {
    path: PathBuf,
    _reserved: ReservedOutput,
    force: bool,
    /// The file whose mode it takes if it is new.
    source: Option<fs::Metadata>,
    /// Begun at the first write, so that a scan of its folder cannot find it.
    replacement: Option<Replacement>,
}

impl Output {
    /// Fails now, before any long work, if `path` exists without `force` or cannot be written.
    pub fn create(path: &Path, force: bool) -> Result<Self> {
        if is_standard_output(path) {
            let sink = Sink::Stream(Box::new(standard_output()));
            return Ok(Self { name: "to standard output".into(), sink });
        }
        let name = path.display().to_string();
        let cannot_write = |error| usage(format_args!("cannot write {name}: {error}"));
        let stream = |file: io::Result<File>| file.map(|file| Sink::Stream(Box::new(file)));
        let sink = match Target::of(path).map_err(cannot_write)? {
            Target::Folder => return Err(usage(format_args!("{name} is a folder"))),
            Target::Descriptor(descriptor) => stream(descriptor.open_for_writing()),
            Target::Special => stream(File::options().write(true).open(path)),
            Target::File(target) => {
                let _reserved = ReservedOutput::new(path)?;
                if !force && path.symlink_metadata().is_ok() {
                    return Err(exists(&name));
                }
                let file =
                    OutputFile { path: target, _reserved, force, source: None, replacement: None };
                file.begin().map(|_| Sink::File(Box::new(file)))
            }
        };
        Ok(Self { sink: sink.map_err(cannot_write)?, name })
    }

    /// The output of an option that may be left out, in place of any earlier file.
    pub fn replacing(path: &Option<PathBuf>) -> Result<Option<Self>> {
        path.as_ref().map(|path| Self::create(path, true)).transpose()
    }

    /// An output made from the file `input`, which it may not replace. A new file gets its mode.
    pub fn derived_from(input: &Path, path: &Path, force: bool) -> Result<Self> {
        claims::declare_input(input)?;
        let mut output = Self::create(path, force)?;
        if let Sink::File(file) = &mut output.sink {
            file.source =
                fs::metadata(input).ok().filter(|file| file.is_file() && !is_standard(input));
        }
        Ok(output)
    }

    /// The regular file that it will replace or create, unless it is a stream.
    pub fn file(&self) -> Option<&Path> {
        match &self.sink {
            Sink::Stream(_) => None,
            Sink::File(file) => Some(&file.path),
        }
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
        match showing_progress(|| write(&mut self)) {
            Ok(()) => self.commit(),
            Err(Error::Io(error)) => Err(error).context(self.cannot_write()),
            Err(error) => Err(error).context(action),
        }
    }

    fn commit(mut self) -> Result<()> {
        let context = self.cannot_write();
        self.flush().context(context.clone())?;
        let Sink::File(file) = self.sink else { return Ok(()) };
        let OutputFile { force, replacement: Some(replacement), .. } = *file else { return Ok(()) };
        // The same Ctrl-C may have ended the program that fed our input, and so cut it short.
        interrupt::exit_if_signalled();
        match replacement.commit(force) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(exists(&self.name)),
            committed => committed.map(drop).context(context),
        }
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        match &mut self.sink {
            Sink::Stream(stream) => Ok(stream),
            Sink::File(file) => {
                let replacement = file.replacement.take().map_or_else(|| file.begin(), Ok)?;
                Ok(file.replacement.insert(replacement).file())
            }
        }
    }
}

impl OutputFile {
    fn begin(&self) -> io::Result<Replacement> {
        let replacement = Replacement::begin(&self.path)?;
        self.source.iter().for_each(|source| replacement.default_to_mode_of(source));
        Ok(replacement)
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
