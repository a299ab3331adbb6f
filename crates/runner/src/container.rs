//! The files of `ltcb compress` and `ltcb decompress`.
//!
//! A lone codec writes its standard format, if [`Packing::for_name`] says so. Any other spec is
//! wrapped in a container, whose layout is in `docs/formats.md`.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use ltcb_codec::{Codec, DecodeOptions, Error, Result, catching_damage, check_limit, varint};
use ltcb_corpus::compressed::Format;
use ltcb_files::pipe::spool;

use crate::spec::{Registry, Spec};
use crate::standard_file;
use crate::standard_file::Checksummed;
pub use crate::standard_file::Packing;

/// What the container is called among formats.
pub(crate) const FORMAT: &str = "ltcb";
const MAGIC: &[u8] = b"LTCB";
const VERSION: u64 = 1;
const CRC_BYTES: u64 = 4;
/// Far above the longest spec with the rest of a header.
const MAX_HEADER_BYTES: u64 = 1 << 16;

/// Compresses `input` to the bytes of a file that a [`Decompressor`] reads.
pub fn compress(
    registry: &Registry,
    spec: &Spec,
    packing: Packing,
    input: &[u8],
    output: &mut dyn Write,
) -> Result<()> {
    let mut payload = Vec::new();
    registry.build(spec).map_err(Error::failed)?.compress(input, &mut payload)?;
    if packing == Packing::Standard {
        return Ok(output.write_all(&payload)?);
    }

    let stored_spec = registry.for_decoding(spec).map_err(Error::failed)?;
    let mut header = MAGIC.to_vec();
    varint::write(&mut header, VERSION);
    varint::write(&mut header, stored_spec.len() as u64);
    header.extend(stored_spec.as_bytes());
    varint::write(&mut header, input.len() as u64);
    header.extend(crc32fast::hash(input).to_le_bytes());

    let mut file = Checksummed::new(output);
    file.write_all(&header)?;
    file.write_all(&payload)?;
    let file_crc = file.crc.finalize();
    Ok(output.write_all(&file_crc.to_le_bytes())?)
}

/// Whether the file at `path` is compressed, going by its first bytes or by its name.
pub fn is_compressed(registry: &Registry, path: &Path) -> bool {
    path.is_file() && standard_file::family_named(registry, path).is_some()
        || format_of(registry, path).is_some()
}

/// The name of the format that a [`Decompressor`] would take the file at `path` to be in.
pub(crate) fn format_of(registry: &Registry, path: &Path) -> Option<String> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(Format::HEAD_BYTES as u64).read_to_end(&mut start).ok()?;
    let named = standard_file::family_named(registry, path).filter(|family| family.magic.is_none());
    let family = standard_file::family_with_magic(registry, &start).or(named);
    let family = family.filter(|_| !start.is_empty()).map(|family| family.name.into());
    let container = start.starts_with(MAGIC).then(|| FORMAT.into());
    container.or(Format::of(&start).map(|format| format.to_string())).or(family)
}

/// Restores a container, or a file in the standard format of any registered codec.
pub struct Decompressor<'a> {
    /// The codecs and the dictionaries.
    pub registry: &'a Registry,
    /// The file's name, which matters only for a format with no magic number.
    pub name: &'a Path,
    /// The limits on its output and threads.
    pub options: DecodeOptions,
    /// Is told of any bytes that are ignored.
    pub warn: &'a dyn Fn(&str),
}

impl Decompressor<'_> {
    /// A container is read twice, first for its checksum. So no decoder sees accidental damage, and
    /// the container need not fit in memory.
    pub fn file(&self, file: &mut (impl Read + Seek), output: &mut dyn Write) -> Result<()> {
        let start = read_start(file)?;
        match start.starts_with(MAGIC) {
            true => catching_damage(|| self.container(&start, file, output))?,
            false => self.standard(&start, file, output),
        }
    }

    /// For input that can be read only once. A long container is copied to a temporary file.
    pub fn pipe(&self, pipe: &mut impl Read, output: &mut dyn Write) -> Result<()> {
        let start = read_start(pipe)?;
        if !start.starts_with(MAGIC) {
            return self.standard(&start, pipe, output);
        }
        let (mut copy, _) = spool(&mut start.chain(pipe)).map_err(Error::failed)?;
        self.file(&mut copy, output)
    }

    fn standard(&self, start: &[u8], rest: &mut dyn Read, output: &mut dyn Write) -> Result<()> {
        let Self { registry, name, options, warn } = *self;
        catching_damage(|| {
            standard_file::decompress(registry, name, start, rest, output, options, warn)
        })?
    }

    fn container(
        &self,
        start: &[u8],
        file: &mut (impl Read + Seek),
        output: &mut dyn Write,
    ) -> Result<()> {
        let container = Container::read(start, file)?;
        check_limit(container.original_bytes, self.options.limit)?;
        let options = DecodeOptions::new(container.original_bytes, self.options.threads);
        let codec = build(self.registry, container.spec)?;
        file.seek(SeekFrom::Start(container.payload_start)).map_err(Error::of_reading)?;
        let mut original = Checksummed::new(output);
        match codec.decompress_from(&mut file.take(container.payload_bytes), &mut original, options)
        {
            Err(Error::OutputTooLarge { .. }) => {
                Err(Error::damaged("it is longer than it declares"))
            }
            Err(error) => Err(error),
            Ok(()) if original.bytes != container.original_bytes => {
                Err(Error::damaged("it is shorter than it declares"))
            }
            Ok(()) if original.crc.finalize() != container.original_crc => {
                Err(Error::damaged("what it decodes to does not match the original's checksum"))
            }
            Ok(()) => Ok(()),
        }
    }
}

fn read_start(input: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(MAX_HEADER_BYTES).read_to_end(&mut start).map_err(Error::of_reading)?;
    Ok(start)
}

/// Why a container's `spec` cannot be decoded with the dictionaries and models that were given, if
/// so.
fn lacking(registry: &Registry, spec: &str) -> Option<Error> {
    let codec = ltcb_codec::SpecText::from_label(spec)?.codec;
    let params = codec.params(registry.family(&codec.name)?).ok()?;
    let (what, hash, given, flag) = match params.model_name() {
        Some(hash) if registry.models.default_called(hash).is_some() => return None,
        Some(hash) => (
            "a model whose hash",
            hash.into(),
            &*registry.models.given,
            "--model NAME FOLDER|OWNER/REPOSITORY",
        ),
        None => (
            "a dictionary whose SHA-256",
            params.dictionary_name()?,
            registry.dictionaries(),
            "--dictionary NAME FILE",
        ),
    };
    let advice = match given {
        _ if given.iter().any(|file| file.stored_name() == hash) => return None,
        [] => format!(": give that with `{flag}`"),
        [only] => format!(", and `{}` is a different one ({})", only.name, only.stored_name()),
        _ => ", and each one given is different".into(),
    };
    Some(Error::Lacks { needed: format!("{what} starts with {hash}"), advice })
}

fn build(registry: &Registry, spec: &str) -> Result<Box<dyn Codec>> {
    lacking(registry, spec).map_or(Ok(()), Err)?;
    let spec = registry.parse_one(spec).map_err(|error| match error {
        crate::Error::Spec { .. } => {
            Error::failed(format!("this ltcb lacks the codec that wrote it ({error})"))
        }
        other => Error::failed(other),
    })?;
    registry.build(&spec).map_err(Error::failed)
}

struct Container<'a> {
    spec: &'a str,
    original_bytes: u64,
    original_crc: u32,
    payload_start: u64,
    payload_bytes: u64,
}

impl<'a> Container<'a> {
    /// Reads the header from the `start` of `file`, after testing the checksum of the whole.
    fn read(start: &'a [u8], file: &mut (impl Read + Seek)) -> Result<Self> {
        let cut_off = || Error::damaged("it is cut off");
        let mut rest = start.strip_prefix(MAGIC).ok_or_else(cut_off)?;
        let version = varint::read(&mut rest)?;
        if version > VERSION {
            return Err(Error::NewerVersion { found: version, known: VERSION });
        }
        let body_bytes = checked_body(file).map_err(Error::of_reading)?.ok_or_else(|| {
            Error::damaged("its checksum does not match: it is cut off or altered")
        })?;
        let spec_bytes = usize::try_from(varint::read(&mut rest)?).map_err(|_| cut_off())?;
        let spec = rest.split_off(..spec_bytes).ok_or_else(cut_off)?;
        let spec = str::from_utf8(spec).map_err(|_| Error::damaged("its spec is not text"))?;
        let original_bytes = varint::read(&mut rest)?;
        let (original_crc, rest) = rest.split_first_chunk().ok_or_else(cut_off)?;
        let (original_crc, payload_start) =
            (u32::from_le_bytes(*original_crc), (start.len() - rest.len()) as u64);
        let payload_bytes = body_bytes.checked_sub(payload_start).ok_or_else(cut_off)?;
        Ok(Self { spec, original_bytes, original_crc, payload_start, payload_bytes })
    }
}

/// The length of all but the checksum at the end, if that matches.
fn checked_body(file: &mut (impl Read + Seek)) -> io::Result<Option<u64>> {
    let body_bytes = file.seek(SeekFrom::End(0))?.saturating_sub(CRC_BYTES);
    file.rewind()?;
    let mut sink = io::sink();
    let mut body = Checksummed::new(&mut sink);
    io::copy(&mut BufReader::with_capacity(1 << 16, file.take(body_bytes)), &mut body)?;
    let mut stored = [0; CRC_BYTES as usize];
    file.read_exact(&mut stored)?;
    Ok((body.crc.finalize() == u32::from_le_bytes(stored)).then_some(body_bytes))
}
