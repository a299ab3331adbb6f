//! Tells formats apart by their first bytes.

use std::fmt;

/// What follows a bzip2 header: a block, or the end of an empty stream.
const BZIP2_BLOCKS: [&[u8]; 2] = [b"\x31\x41\x59\x26\x53\x59", b"\x17\x72\x45\x38\x50\x90"];

/// A format that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the name of a format")]
pub enum Format {
    Bzip2,
    Compress,
    Gzip,
    LegacyLz4,
    Lz4,
    Lzip,
    Lzma,
    Pack,
    /// A frame of other programs' data, which zstd and lz4 share.
    Skippable,
    Xz,
    Zstd,
}

impl Format {
    /// Enough for [`of`](Self::of), and for any size that a header declares.
    pub const HEAD_BYTES: usize = 32;
    /// For messages.
    pub const NAMES: &str = "bzip2, compress, gzip, lz4, lzip, lzma, pack, xz, zstd";

    /// The format of data that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        let is_block =
            |rest: &[u8]| BZIP2_BLOCKS.iter().any(|b| rest.iter().zip(*b).all(|(a, b)| a == b));
        Some(match head {
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if is_block(rest) => Self::Bzip2,
            [0x1f, 0x9d, ..] => Self::Compress,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0x02, 0x21, 0x4c, 0x18, ..] => Self::LegacyLz4,
            [0x04, 0x22, 0x4d, 0x18, ..] => Self::Lz4,
            [b'L', b'Z', b'I', b'P', 0..=9, ..] => Self::Lzip,
            [0x1f, 0x1e, ..] => Self::Pack,
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Skippable,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Zstd,
            _ if is_lzma(head) => Self::Lzma,
            _ => return None,
        })
    }

    /// The size of the original, if `head` declares it.
    pub(super) fn declared_bytes(self, head: &[u8]) -> Option<u64> {
        const LZ4_HAS_SIZE: u8 = 1 << 3;
        let number = |at: usize| Some(u64::from_le_bytes(*head.get(at..)?.first_chunk()?));
        match self {
            Self::Zstd => zstd::zstd_safe::get_frame_content_size(head).ok()?,
            Self::Lz4 if head.get(4)? & LZ4_HAS_SIZE != 0 => number(6),
            Self::Lzma => number(5).filter(|bytes| *bytes != u64::MAX),
            Self::Pack => Some(u32::from_be_bytes(*head.get(2..)?.first_chunk()?).into()),
            _ => None,
        }
    }

    /// Whether `head` says that it was compressed with a dictionary, which is another file.
    pub(super) fn needs_dictionary(self, head: &[u8]) -> bool {
        match self {
            Self::Zstd => zstd::zstd_safe::get_dict_id_from_frame(head).is_some(),
            Self::Lz4 => head.get(4).is_some_and(|flags| flags & 1 != 0),
            _ => false,
        }
    }

    /// Whether this format's tool goes on to decode `next` when that follows in the same file.
    pub(super) fn goes_on_with(self, next: Self) -> bool {
        use Format::*;
        match self {
            Gzip => matches!(next, Gzip | Compress | Pack),
            Lz4 | LegacyLz4 => matches!(next, Lz4 | LegacyLz4 | Skippable),
            Zstd | Skippable => {
                matches!(next, Zstd | Skippable | Gzip | Xz | Lzma | Lz4 | LegacyLz4)
            }
            Bzip2 | Lzip | Pack | Xz => next == self,
            Compress | Lzma => false,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bzip2 => "bzip2",
            Self::Compress => "compress",
            Self::Gzip => "gzip",
            Self::LegacyLz4 | Self::Lz4 => "lz4",
            Self::Lzip => "lzip",
            Self::Lzma => "lzma",
            Self::Pack => "pack",
            Self::Xz => "xz",
            Self::Skippable | Self::Zstd => "zstd",
        })
    }
}

/// `.lzma` has no magic number, so this asks for a header that an encoder would write, as xz does.
fn is_lzma(head: &[u8]) -> bool {
    let Some(&[properties, a, b, c, d, ref size @ .., first_coded]) = head.first_chunk::<14>()
    else {
        return false;
    };
    let (window, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    let odd_part = window.checked_shr(window.trailing_zeros());
    // 7-Zip rounds a large window up to whole mebibytes.
    let is_usual = matches!(odd_part, Some(1 | 3 | u32::MAX)) || window.trailing_zeros() >= 20;
    properties < 9 * 5 * 5
        && window > 0
        && is_usual
        && (size == u64::MAX || size <= 1 << 38)
        && first_coded == 0
}

/// What to call data that starts with `head`, if it is in a known format that is not read.
pub fn name_of_unread_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive",
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => "a zip archive",
        [b'R', b'a', b'r', b'!', 0x1a, ..] => "a RAR archive",
        [b'M', b'S', b'C', b'F', 0, ..] => "a cabinet archive",
        [_, _, b'-', b'l', b'h', _, b'-', ..] => "an LHA archive",
        [b'7', b'k', b'S', b't', 0xa0, ..] | [b'z', b'P', b'Q', 1 | 2, ..] => "a zpaq archive",
        [b'B', b'Z', b'3', b'v', b'1', ..] => "bzip3 data",
        [b'b', b's', b'c', b'1', ..] => "bsc data",
        [b'K', b'A', b'N', b'Z', ..] => "kanzi data",
        [b'L', b'R', b'Z', b'I', 0, ..] => "lrzip data",
        [b'b', b'v', b'x', b'1' | b'2' | b'n' | b'-' | b'$', ..] => "LZFSE data",
        [0x89, b'L', b'Z', b'O', ..] => "lzop data",
        [0x8f, 0xaf, 0xac, 0x84, ..] => "data of the PPMd program",
        [0xff, 6, 0, 0, b's', b'N', b'a', b'P', b'p', b'Y', ..] => "framed Snappy data",
        [0x1f, 0x9e | 0x9f, ..] => "freeze data",
        [0x1f, 0xa0, ..] => "SCO LZH data",
        [0x78, 0x01 | 0x9c | 0xda, ..] => "zlib data",
        [0x1e | 0x22..=0x27, 0xb5, 0x2f, 0xfd, ..] => "zstd data from before its version 0.8",
        _ => return None,
    })
}
