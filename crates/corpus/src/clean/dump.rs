//! The bytes of a dump as the filter needs them, however the dump was published or saved.

use std::io::{Chain, Cursor, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use ltcb_codec::{Error, Result};

use crate::compressed::{Reader, cause_of, name_of_unread_format};

const HEAD_BYTES: u64 = 16;

/// A dump in UTF-8.
type Dump<'a, 'b> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, &'a mut Reader<'b>>, Vec<u8>>;

/// Fails if what `input` unpacks to is in a format that is not read.
pub fn open_dump<'a, 'b>(input: &'a mut Reader<'b>) -> Result<Dump<'a, 'b>> {
    let mut head = Vec::new();
    input.take(HEAD_BYTES).read_to_end(&mut head).map_err(cause_of)?;
    if let Some(name) = name_of_unread_format(&head) {
        return Err(Error::failed(format_args!("it is {name}: unpack it first")));
    }
    if let [b'<', 0, ..] | [0, b'<', ..] | [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] =
        head[..]
    {
        let cause = "it is UTF-32, or UTF-16 with no byte-order mark: save it as UTF-8";
        return Err(Error::failed(cause));
    }
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).build(Cursor::new(head).chain(input)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf_16_gives_the_same_text_if_it_has_its_mark() {
        let read = |bytes: &[u8]| {
            open_dump(&mut Reader::new(bytes).unwrap())
                .map(|dump| std::io::read_to_string(dump).unwrap())
        };
        let text = format!("<a{}", "😀".repeat(40_000));
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let saved = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(unit));
            assert!(read(&saved).unwrap().trim_start_matches('\u{feff}') == text);
            assert!(read(&saved[2..]).unwrap_err().to_string().contains("no byte-order mark"));
        }
    }
}
