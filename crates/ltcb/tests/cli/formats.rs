//! Compressed input, beside each format's own tool.

use std::io::Read;

use ltcb_codec::Error;
use ltcb_corpus::compressed::{Reader, cause_of};
use ltcb_testkit::{Tool, needs, noise};

use crate::sandbox::{Sandbox, text};

/// A tool, its options for compressing, and the tool that decompresses.
const WRITERS: [(&str, &[&str], &str); 12] = [
    ("gzip", &[], "gzip"),
    ("bzip2", &[], "bzip2"),
    ("xz", &["-1"], "xz"),
    ("xz", &["--x86", "--lzma2=preset=1", "--check=sha256", "--block-size=50000"], "xz"),
    ("xz", &["-1", "--format=lzma"], "xz"),
    ("lzip", &["-1"], "lzip"),
    ("zstd", &[], "zstd"),
    ("pzstd", &["-"], "zstd"),
    ("lz4", &[], "lz4"),
    ("lz4", &["-B4", "-BD", "-BX"], "lz4"),
    ("lz4", &["--no-frame-crc"], "lz4"),
    ("lz4", &["-l"], "lz4"),
];

/// Reads in pieces of an odd size, so that they end anywhere in a block.
fn decode(file: &[u8]) -> Result<Vec<u8>, Error> {
    let mut reader = Reader::new(file).map_err(cause_of)?;
    let (mut original, mut piece) = (Vec::new(), [0; 4099]);
    loop {
        match reader.read(&mut piece).map_err(cause_of)? {
            0 => return Ok(original),
            bytes => original.extend(&piece[..bytes]),
        }
    }
}

fn write(tool: &str, options: &[&str], original: &[u8]) -> Vec<u8> {
    Tool::find(tool).pipe(&[&["-c"], options].concat(), original)
}

#[needs(gzip, bzip2, xz, lzip, zstd, pzstd, lz4)]
#[test]
fn what_a_formats_own_tool_accepts_is_read_the_same() {
    // Each but the empty one fills more than one block of 64K.
    let originals = [text(70_000), noise(1, 70_000), Vec::new()];
    for (tool, options, decoder) in WRITERS {
        let [long, random, empty] = originals.each_ref().map(|data| write(tool, options, data));
        let skippable = b"\x5f\x2a\x4d\x18\x02\0\0\0hi";
        let endings: [&[u8]; 7] =
            [&[], &long, &empty, &[0; 512], &[0; 3], b"a signature\n", skippable];
        for (index, ending) in endings.into_iter().enumerate() {
            for start in [&random, &long, &empty] {
                let file = [start, ending].concat();
                let (theirs, ours) = (Tool::find(decoder).run(&["-dc"], &file), decode(&file));
                if theirs.status.success() {
                    let case = format!("{tool} {options:?}, ending {index}");
                    assert!(ours.expect(&case) == theirs.stdout, "{case}");
                }
            }
        }
    }
}

#[needs(gzip, bzip2, xz, lzip, zstd, pzstd, lz4)]
#[test]
fn a_file_that_is_cut_off_is_damaged() {
    for (tool, options, _) in WRITERS.into_iter().filter(|(tool, ..)| *tool != "pzstd") {
        let once = write(tool, options, &text(300));
        let twice = once.repeat(2);
        // Nothing marks the end of a legacy lz4 frame, so its magic number alone is a whole one.
        let is_whole =
            |length: usize| length == once.len() || options == ["-l"] && length == once.len() + 4;
        for length in (14..twice.len()).filter(|length| !is_whole(*length)) {
            let outcome = decode(&twice[..length]);
            let is_damaged = matches!(outcome, Err(Error::Damaged(_)));
            assert!(is_damaged, "{tool} {options:?}, {length}: {outcome:?}");
        }
    }
}

#[test]
fn compress_and_pack_decode_the_same_in_pieces_as_whole() {
    let registry = ltcb_runner::Registry::new(ltcb::built_in());
    let mixed = [text(300_000), noise(2, 200_000), vec![0; 300_000], text(999)].concat();
    for spec in ["compress", "compress:bits=9", "compress:bits=12", "pack"] {
        let codec = registry.build(&registry.parse_one(spec).unwrap()).unwrap();
        let compress = |original: &[u8]| {
            let mut file = Vec::new();
            codec.compress(original, &mut file).unwrap();
            file
        };
        for original in (0..40).map(|length| &mixed[..length]).chain([&mixed[..]]) {
            assert!(decode(&compress(original)).unwrap() == original, "{spec}");
        }
        let sound = compress(&mixed[..1500]);
        for at in 2..sound.len() {
            let mut flipped = sound.clone();
            flipped[at] ^= 1 << (at % 8);
            for file in [&flipped, &sound[..at]] {
                let mut theirs = Vec::new();
                let theirs = codec.decompress(file, &mut theirs, 1 << 24).ok().map(|()| theirs);
                assert!(decode(file).ok() == theirs, "{spec}, at {at}");
            }
        }
    }
}

#[test]
fn ignored_bytes_get_a_warning() {
    let sandbox = Sandbox::new();
    let file = sandbox.pipe("compress --codec bzip2 - -", b"<text >a</text>").ok().stdout;
    let signed = [&file[..], b"signed"].concat();
    for command in ["decompress - -", "clean - -"] {
        sandbox.pipe(command, &signed).exits(0, "warning: other bytes follow");
    }
}

#[test]
fn a_format_that_is_not_read_is_named_and_not_called_damaged() {
    let sandbox = Sandbox::new();
    for (start, name) in [
        (&b"7z\xbc\xaf\x27\x1c"[..], "a 7z archive"),
        (b"PK\x03\x04", "a zip archive"),
        (b"\x89LZO\0\r\n", "lzop data"),
        (b"\x27\xb5\x2f\xfd", "zstd data from before"),
        (b"\x28\xb5\x2f\xfd\x21\x07\x05\x01\0\0", "the dictionary"),
    ] {
        for command in ["decompress - out", "clean - out"] {
            assert!(!sandbox.pipe(command, start).exits(1, name).stderr.contains("damaged"));
        }
    }
    sandbox.pipe("clean - out", &text(9000)).exits(1, "no Wikipedia dump");
    assert!(sandbox.names().is_empty());
    assert_eq!(sandbox.pipe("clean - -", b"<mediawiki><siteinfo>").ok().stdout, b"");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_larger_than_memory_is_streamed() {
    let sandbox = Sandbox::new();
    let piece = noise(3, 1 << 20);
    for codec in ["gzip:1", "zstd:1", "lz4"] {
        sandbox.pipe(&format!("compress --codec {codec} - piece --force"), &piece).ok();
        let copies = 60;
        let script = format!(
            "for _ in $(seq {copies}); do cat piece; done | (ulimit -d 50000; \"$0\" decompress - -) | wc -c"
        );
        let ended = sandbox.shell(&script);
        assert_eq!(ended.text().trim(), (copies << 20).to_string(), "{}", ended.stderr);
    }
}
