//! Decompresses a file that is in a format of its own, and not in a container.

use std::io::{Read, Write};

use ltcb_codec::{Codec, DecodeOptions, Error, Result};
use ltcb_corpus::compressed::{Format, Reader, cause_of, name_of_unread_format};

use crate::spec::Registry;

const ZSTD_MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";
const ZSTD_DICTIONARY_MAGIC: &[u8] = b"\x37\xa4\x30\xec";
const BUFFER_BYTES: usize = 256 << 10;

/// The file is `start` and then `rest`.
pub fn decompress(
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
    let has_magic = |magic: Option<&[u8]>| magic.is_some_and(|magic| start.starts_with(magic));
    let Some(family) = registry.families().iter().find(|family| has_magic(family.magic)) else {
        return Err(unread(start));
    };
    let codec = registry.parse_one(family.name).and_then(|spec| registry.build(&spec));
    codec.map_err(Error::failed)?.decompress_from(&mut reader, output, options)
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
    let Some(name) = registry.dictionary_starting_with(&header) else {
        return Err(Error::failed(format!(
            "it needs the dictionary of ID {id}, and no `--dictionary NAME FILE` \
             gives that one"
        )));
    };
    let spec = registry.parse_one(&format!("zstd:dictionary={name}"));
    spec.and_then(|spec| registry.build(&spec)).map_err(Error::failed)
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
        None => format!("it starts like no ltcb container, nor any of {}", Format::NAMES),
    })
}
