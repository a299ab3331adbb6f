//! The `.glz` file: *members*, each a header and one stream. Files can be joined end to end.

mod range;

use std::io::{self, BufRead, BufReader, Read, Write};

use ltcb_codec::{DecodeOptions, Error, Result};
pub use range::RangeReader;

use crate::frame;
use crate::options::Options;
use crate::source::{Source, wrong_length};

/// How a `.glz` file starts. No bare stream does.
pub const MAGIC: &[u8] = b"\x89GLZ";
/// The most of the original in one member, which bounds the encoder's memory.
const MEMBER_BYTES: u64 = crate::seekable::BLOCK_BYTES as u64;
const HEADER_BYTES: usize = 17;

#[derive(Clone, Copy)]
struct Member {
    /// So that a file that is cut between members does not pass as whole.
    is_continued: bool,
    original_bytes: u32,
    stream_bytes: u32,
}

impl Member {
    fn header(self) -> Vec<u8> {
        let lengths = [self.original_bytes, self.stream_bytes].map(u32::to_le_bytes);
        let fields = [MAGIC, &[self.is_continued.into()], lengths.as_flattened()].concat();
        [&fields[..], &crc32fast::hash(&fields).to_le_bytes()].concat()
    }

    /// Reads the header that follows the member `before`. `None` at the end of a whole file.
    fn read(input: &mut dyn Read, before: Option<Self>) -> Result<Option<Self>> {
        let mut header = Vec::new();
        input.take(HEADER_BYTES as u64).read_to_end(&mut header).map_err(Error::of_reading)?;
        if header.is_empty() && before.is_some_and(|before| !before.is_continued) {
            return Ok(None);
        } else if !header.iter().zip(MAGIC).all(|(found, magic)| found == magic) {
            return Err(match before {
                Some(_) => Error::damaged("other data follows it"),
                None if header.starts_with(b"LTCB") => {
                    Error::failed("it is not a .glz file, but `ltcb decompress` reads it")
                }
                None => Error::failed("it is not a .glz file"),
            });
        }
        let mut fields = &header[MAGIC.len().min(header.len())..];
        let source = &mut Source(&mut fields);
        let member = Self {
            is_continued: source.array()? == [1],
            original_bytes: u32::from_le_bytes(source.array()?),
            stream_bytes: u32::from_le_bytes(source.array()?),
        };
        source.array::<4>()?;
        if member.header() != header || u64::from(member.original_bytes) > MEMBER_BYTES {
            return Err(Error::damaged("a member's header is not valid"));
        }
        Ok(Some(member))
    }

    /// Decodes the stream that `input` is at.
    fn decompress(
        self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        threads: usize,
    ) -> Result<()> {
        let mut stream = input.take(self.stream_bytes.into());
        let options = DecodeOptions::new(self.original_bytes.into(), threads);
        match frame::decompress_blocks(&mut Source(&mut stream), output, options) {
            Ok(_) if stream.limit() > 0 => Err(Error::cut_off()),
            Ok(bytes) if bytes == options.limit => Ok(()),
            Ok(_) | Err(Error::OutputTooLarge { .. }) => Err(wrong_length()),
            Err(error) => Err(error),
        }
    }
}

/// Writes a `.glz` file, as the `glz` command does. It holds at most 128 MiB of `input` at a time,
/// and decodes each part before it writes it.
pub fn compress_file(input: impl Read, output: impl Write, options: &Options) -> Result<()> {
    compress_members(input, output, options, MEMBER_BYTES)
}

fn compress_members(
    input: impl Read,
    mut output: impl Write,
    options: &Options,
    most: u64,
) -> Result<()> {
    let (mut input, mut original) = (BufReader::new(input), Vec::new());
    loop {
        original.clear();
        let bytes =
            (&mut input).take(most).read_to_end(&mut original).map_err(Error::of_reading)?;
        let is_continued =
            bytes as u64 == most && !input.fill_buf().map_err(Error::of_reading)?.is_empty();
        let mut stream = Vec::new();
        frame::compress_slice(&original, &mut stream, options)?;
        let member = Member {
            is_continued,
            original_bytes: bytes as u32,
            stream_bytes: stream.len() as u32,
        };
        member.decompress(&mut &stream[..], &mut io::sink(), options.thread_count()).map_err(
            |error| Error::failed(format_args!("what it compresses to does not decode ({error})")),
        )?;
        output.write_all(&member.header())?;
        output.write_all(&stream)?;
        if !is_continued {
            return Ok(());
        }
    }
}

/// Restores a `.glz` file, or several that are joined. On an error, some of the output may have been
/// written.
pub fn decompress_file(
    mut input: impl Read,
    mut output: impl Write,
    options: DecodeOptions,
) -> Result<()> {
    let (mut before, mut left) = (None, options.limit);
    while let Some(member) = Member::read(&mut input, before)? {
        let too_large = Error::OutputTooLarge { limit: options.limit };
        left = left.checked_sub(member.original_bytes.into()).ok_or(too_large)?;
        member.decompress(&mut input, &mut output, options.threads)?;
        before = Some(member);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::prose;

    use super::*;

    #[test]
    fn a_long_input_is_cut_into_members_and_the_file_cannot_be_cut_between_them() {
        for length in [0_usize, 999, 1000, 2000, 2500] {
            let (original, mut file) = (prose(1, length), Vec::new());
            compress_members(&original[..], &mut file, &Options::level(1), 1000).unwrap();
            let starts = Vec::from_iter(memchr::memmem::find_iter(&file, MAGIC));
            assert_eq!(starts.len(), length.div_ceil(1000).max(1));
            let restore = |file: &[u8], limit| {
                let mut restored = Vec::new();
                decompress_file(file, &mut restored, DecodeOptions::new(limit, 1))
                    .map(|()| restored)
            };
            assert_eq!(restore(&file, 2500).unwrap(), original);
            assert_eq!(restore(&file, 2000).is_err(), length > 2000);
            for start in starts {
                assert!(matches!(restore(&file[..start], 2500), Err(Error::Damaged(_))));
                assert!(RangeReader::new(io::Cursor::new(&file[..start])).is_err());
            }
        }
    }
}
