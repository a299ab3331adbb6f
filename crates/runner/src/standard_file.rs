//! Files that are in a format of their own, and not in a container.

use std::io::{self, Read, Write};
use std::path::Path;

use ltcb_codec::{Codec, DecodeOptions, Error, Family, Result};
use ltcb_corpus::compressed::{Format, Reader, cause_of, name_of_unread_format};

use crate::spec::{Registry, Spec};

const ZSTD_MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";
const ZSTD_DICTIONARY_MAGIC: &[u8] = b"\x37\xa4\x30\xec";
const BUFFER_BYTES: usize = 256 << 10;
/// The extensions of formats that no codec writes. `lzo` writes a bare stream, and not lzop's file.
const OTHER_EXTENSIONS: [&str; 8] = ["7z", "bsc", "bz3", "lz", "lzo", "rar", "zip", "zpaq"];

/// How a codec's output is stored in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// As it is.
    Standard,
    /// In a container.
    Container,
}

impl Packing {
    /// What a file called `name` must be. It fails if that is a format which `spec` does not write.
    pub fn for_name(registry: &Registry, spec: &Spec, name: &Path) -> crate::error::Result<Self> {
        let (extension, named) = (extension(name), family_named(registry, name));
        if named.is_none() && !OTHER_EXTENSIONS.contains(&extension) {
            let is_standard =
                |family: &Family| family.magic.is_some() && !family.contained_by_default;
            let is_standard =
                registry.family(&registry.for_decoding(spec)?).is_some_and(is_standard);
            return Ok(if is_standard { Self::Standard } else { Self::Container });
        }
        let own = own_extension(registry, spec)?;
        if own == Some(extension) {
            return Ok(Self::Standard);
        }
        let (name, own) = (name.display(), own.unwrap_or("ltcb"));
        let cause = format!(
            "it does not write the format that {name} is named for; end the name in .{own}"
        );
        Err(crate::error::Error::Spec { spec: spec.label().into(), cause })
    }
}

/// The extension of `name`, or of its long form if it stands for a compressed tar.
fn extension(name: &Path) -> &str {
    match name.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
        "tgz" => "gz",
        "tbz" | "tbz2" => "bz2",
        "txz" => "xz",
        "tzst" | "zstd" => "zst",
        extension => extension,
    }
}

/// The first family whose files are named like `name`.
pub fn family_named<'a>(registry: &'a Registry, name: &Path) -> Option<&'a Family> {
    registry.families().iter().find(|family| family.extension == Some(extension(name)))
}

/// The extension of the standard format that `spec` writes, if it writes one.
fn own_extension(registry: &Registry, spec: &Spec) -> crate::error::Result<Option<&'static str>> {
    let [params] = &registry.params(spec)?[..] else { return Ok(None) };
    let Some(family) = registry.family(params.family()) else { return Ok(None) };
    // A dictionary changes the format of some codecs, as from gzip to zlib.
    let mut sample = Vec::new();
    let has_magic = registry.build(spec)?.compress(&[], &mut sample).is_ok()
        && sample.starts_with(family.magic.unwrap_or_default());
    Ok(family.extension.filter(|_| has_magic && !params.switch("raw").unwrap_or(false)))
}

/// The file is `start` and then `rest`.
pub fn decompress(
    registry: &Registry,
    name: &Path,
    start: &[u8],
    rest: &mut dyn Read,
    output: &mut dyn Write,
    options: DecodeOptions,
    warn: &dyn Fn(&str),
) -> Result<()> {
    // A Brotli stream can start with another format's magic number, so its name counts for more.
    let format = Format::of(start);
    let named = family_named(registry, name).filter(|family| family.magic.is_none());
    let guesses = match (named, format) {
        (Some(family), None) if family_with_magic(registry, start).is_none() => {
            let codec = build(registry, family.name)?;
            return codec.decompress_from(&mut start.chain(rest), output, options);
        }
        (Some(family), _) if format.is_none_or(|format| format.to_string() != family.name) => {
            vec![family.name.into()]
        }
        (_, Some(Format::Zstd)) if zstd_dictionary_id(start).is_some() => Vec::new(),
        (_, Some(Format::Zstd)) => with_each_dictionary(registry, &["zstd"]),
        (_, Some(Format::Lz4)) => with_each_dictionary(registry, &["lz4"]),
        (_, Some(Format::Skippable)) => with_each_dictionary(registry, &["zstd", "lz4"]),
        _ => Vec::new(),
    };
    if guesses.is_empty() {
        return by_magic(registry, start, rest, output, options, warn);
    }
    let mut file = start.to_vec();
    rest.read_to_end(&mut file).map_err(Error::of_reading)?;
    match first_that_decodes(registry, &guesses, &file, options)? {
        Some(codec) => codec.decompress_to(&file, output, options.limit),
        None => by_magic(registry, start, &mut &file[start.len()..], output, options, warn),
    }
}

/// A zstd or lz4 frame need not say that it has a dictionary, or which.
fn with_each_dictionary(registry: &Registry, families: &[&str]) -> Vec<String> {
    let specs = |name| families.iter().map(move |family| format!("{family}:dictionary={name}"));
    registry.dictionaries_starting_with(&[]).into_iter().flat_map(specs).collect()
}

fn first_that_decodes(
    registry: &Registry,
    specs: &[String],
    file: &[u8],
    options: DecodeOptions,
) -> Result<Option<Box<dyn Codec>>> {
    let (mut found, mut sink) = (None, io::sink());
    for spec in specs {
        let (codec, mut original) = (build(registry, spec)?, Checksummed::new(&mut sink));
        match codec.decompress_to(file, &mut original, options.limit) {
            Err(Error::Damaged(_)) => continue,
            outcome => outcome?,
        }
        let crc = original.crc.finalize();
        if found.get_or_insert((codec, crc)).1 != crc {
            return Err(Error::failed(
                "it has no checksum to tell which dictionary is right: give only that one",
            ));
        }
    }
    Ok(found.map(|(codec, _)| codec))
}

fn by_magic(
    registry: &Registry,
    start: &[u8],
    rest: &mut dyn Read,
    output: &mut dyn Write,
    options: DecodeOptions,
    warn: &dyn Fn(&str),
) -> Result<()> {
    if let Some(id) = zstd_dictionary_id(start) {
        let codec = with_zstd_dictionary(registry, id)?;
        return codec.decompress_from(&mut start.chain(rest), output, options);
    }
    let mut reader = Reader::new(start.chain(rest)).map_err(cause_of)?;
    if reader.format().is_some() {
        copy_within_limit(&mut reader, output, options.limit)?;
        reader.warning().inspect(|warning| warn(warning));
        return Ok(());
    }
    let family = family_with_magic(registry, start).ok_or_else(|| unread(start))?;
    build(registry, family.name)?.decompress_from(&mut reader, output, options)
}

pub fn family_with_magic<'a>(registry: &'a Registry, start: &[u8]) -> Option<&'a Family> {
    let has_magic = |family: &&Family| {
        family.magic.or(family.also_reads).is_some_and(|magic| start.starts_with(magic))
    };
    registry.families().iter().find(has_magic)
}

fn build(registry: &Registry, spec: &str) -> Result<Box<dyn Codec>> {
    registry.parse_one(spec).and_then(|spec| registry.build(&spec)).map_err(Error::failed)
}

/// The dictionary that a zstd frame names, if it names one (RFC 8878, section 3.1.1.1).
fn zstd_dictionary_id(start: &[u8]) -> Option<u32> {
    let (descriptor, rest) = start.strip_prefix(ZSTD_MAGIC)?.split_first()?;
    let has_window_byte = descriptor & 1 << 5 == 0;
    let length = [0, 1, 2, 4][usize::from(descriptor & 3)];
    let bytes = rest.get(usize::from(has_window_byte)..)?.get(..length)?;
    Some(bytes.iter().rev().fold(0, |id, byte| id << 8 | u32::from(*byte))).filter(|id| *id != 0)
}

fn with_zstd_dictionary(registry: &Registry, id: u32) -> Result<Box<dyn Codec>> {
    let header = [ZSTD_DICTIONARY_MAGIC, &id.to_le_bytes()].concat();
    let Some(name) = registry.dictionaries_starting_with(&header).pop() else {
        let advice = ", and no `--dictionary NAME FILE` gives that one".into();
        return Err(Error::Lacks { needed: format!("the dictionary of ID {id}"), advice });
    };
    build(registry, &format!("zstd:dictionary={name}"))
}

fn copy_within_limit(reader: &mut Reader<'_>, output: &mut dyn Write, limit: u64) -> Result<()> {
    if reader.declared_bytes().is_some_and(|declared| declared > limit) {
        return Err(Error::OutputTooLarge { limit });
    }
    let (mut buffer, mut room) = (vec![0; BUFFER_BYTES], limit);
    loop {
        let bytes = reader.read(&mut buffer).map_err(cause_of)?;
        if bytes == 0 {
            return Ok(());
        }
        room = room.checked_sub(bytes as u64).ok_or(Error::OutputTooLarge { limit })?;
        output.write_all(&buffer[..bytes])?;
    }
}

/// It is not called damaged, since it may be sound in a format with no magic number, as Brotli is.
fn unread(start: &[u8]) -> Error {
    Error::failed(match name_of_unread_format(start) {
        Some(name) => format!("it is {name}, which ltcb does not decompress"),
        None if start.is_empty() => "it is empty".into(),
        None => format!(
            "it starts like no ltcb container, nor any of {}. Brotli is read only under a name that ends in .br",
            Format::NAMES
        ),
    })
}

/// Counts and checksums what passes through it.
pub struct Checksummed<'a> {
    output: &'a mut dyn Write,
    pub bytes: u64,
    pub crc: crc32fast::Hasher,
}

impl<'a> Checksummed<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self { output, bytes: 0, crc: crc32fast::Hasher::new() }
    }
}

impl Write for Checksummed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes)?;
        self.crc.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
