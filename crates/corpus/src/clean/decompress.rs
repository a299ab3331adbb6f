//! Decompresses a dump, since dumps are published compressed.

use std::io::{self, Cursor, Read};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;

/// What follows a bzip2 header: a block, or the end of an empty stream.
const BZIP2_MAGIC: [&[u8]; 2] = [b"\x31\x41\x59\x26\x53\x59", b"\x17\x72\x45\x38\x50\x90"];

/// Decompresses bzip2 or gzip, of any number of streams, and passes anything else through. The
/// format is detected from the first bytes.
pub fn unpacked<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut head = Vec::new();
    input.by_ref().take(10).read_to_end(&mut head)?;
    let whole = Cursor::new(head.clone()).chain(input);
    Ok(match head.as_slice() {
        [0x1f, 0x8b, 8, ..] => Box::new(MultiGzDecoder::new(whole)),
        [b'B', b'Z', b'h', b'1'..=b'9', magic @ ..] if BZIP2_MAGIC.contains(&magic) => {
            Box::new(MultiBzDecoder::new(whole))
        }
        _ => Box::new(whole),
    })
}
