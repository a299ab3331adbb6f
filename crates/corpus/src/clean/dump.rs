//! The bytes of a dump as the filter needs them, however the dump was published or saved.

use std::io::{self, Cursor, Read};

use ltcb_codec::{Error, Result};

use crate::compressed::{Reader, cause_of, name_of_unread_format};

const HEAD_BYTES: u64 = 16;
const UTF16_PIECE_BYTES: u64 = 64 << 10;

/// Decompresses bzip2, compress, gzip, lz4, lzip, lzma, pack, xz or zstd, of any number of streams,
/// and passes anything else through. The format is detected from the first bytes.
pub fn unpacked<'a>(input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    Ok(Box::new(Reader::new(input)?))
}

/// A dump, decompressed and in UTF-8.
#[doc(hidden)]
pub struct Dump<'a> {
    bytes: Reader<'a>,
    /// Ready to be read.
    piece: Cursor<Vec<u8>>,
    utf16: Option<Utf16>,
}

struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    undecoded: Vec<u8>,
}

impl<'a> Dump<'a> {
    /// Fails if `input` is in a format that is not read.
    pub fn open(input: impl Read + 'a) -> Result<Self> {
        let (mut bytes, mut head) = (Reader::new(input).map_err(cause_of)?, Vec::new());
        bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(cause_of)?;
        if let Some(name) = name_of_unread_format(&head) {
            return Err(Error::failed(format_args!("it is {name}: unpack it first")));
        }
        let (unit, mark): (fn([u8; 2]) -> u16, _) = match head[..] {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(Error::failed("it is UTF-32: save it as UTF-8"));
            }
            [0xff, 0xfe, ..] => (u16::from_le_bytes, 2),
            [0xfe, 0xff, ..] => (u16::from_be_bytes, 2),
            [b'<', 0, _, 0, ..] => (u16::from_le_bytes, 0),
            [0, b'<', 0, ..] => (u16::from_be_bytes, 0),
            _ => return Ok(Self { bytes, piece: Cursor::new(head), utf16: None }),
        };
        let utf16 = Some(Utf16 { unit, undecoded: head.split_off(mark) });
        Ok(Self { bytes, piece: Cursor::default(), utf16 })
    }

    /// What the user should hear, once it has been read to its end.
    pub fn warning(&self) -> Option<String> {
        self.bytes.warning()
    }
}

impl Read for Dump<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            let Some(utf16) = &mut self.utf16 else { return self.bytes.read(buffer) };
            self.piece = Cursor::new(utf16.next_piece(&mut self.bytes)?.into_bytes());
        }
        self.piece.read(buffer)
    }
}

impl Utf16 {
    /// Half a character becomes U+FFFD, which the filter treats as any other that is no letter.
    fn next_piece(&mut self, input: &mut impl Read) -> io::Result<String> {
        let read = input.take(UTF16_PIECE_BYTES).read_to_end(&mut self.undecoded)?;
        let mut units = Vec::from_iter(self.undecoded.as_chunks().0.iter().copied().map(self.unit));
        // The other half of a pair may be in the next piece.
        units.pop_if(|last| read as u64 == UTF16_PIECE_BYTES && (0xd800..0xdc00).contains(last));
        self.undecoded.drain(..2 * units.len());
        Ok(String::from_utf16_lossy(&units))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf_16_gives_the_same_text_wherever_a_pair_is_split() {
        for start in ["<", "<a"] {
            let text = format!("{start}a{}", "😀".repeat(40_000));
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                for mark in ["", "\u{feff}"] {
                    let saved = Vec::from_iter(
                        mark.encode_utf16().chain(text.encode_utf16()).flat_map(unit),
                    );
                    assert!(io::read_to_string(Dump::open(&saved[..]).unwrap()).unwrap() == text);
                }
            }
        }
    }
}
