use ltcb_codec::Error;
use ltcb_testkit::{Subject, Tool, awkward_inputs, corpus, needs, noise};

use crate::family;

fn compress(bits: u32) -> Subject {
    Subject::new(family("compress"), None, &[("bits", &bits.to_string())])
}

/// ncompress exits with 2 when its output is no smaller than its input.
fn ncompress(tool: &Tool, bits: u32, original: &[u8]) -> Vec<u8> {
    let output = tool.run(&["-c", &format!("-b{bits}")], original);
    assert!(matches!(output.status.code(), Some(0 | 2)), "{}", output.status);
    output.stdout
}

/// A .Z file of these codes, each with its width.
fn z_file(flags: u8, codes: impl IntoIterator<Item = (u16, u32)>) -> Vec<u8> {
    let bits: Vec<u8> = codes
        .into_iter()
        .flat_map(|(code, width)| (0..width).map(move |bit| (code >> bit & 1) as u8))
        .collect();
    let bytes = bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |high, bit| high << 1 | bit));
    [0x1f, 0x9d, flags].into_iter().chain(bytes).collect()
}

#[needs(data, compress)]
#[test]
fn writes_what_ncompress_writes_on_the_corpora() {
    let tool = Tool::find("compress");
    let files: Vec<_> = ["cantrbry", "calgary", "large"].into_iter().flat_map(corpus).collect();
    // Over 8M, where the ratio is rounded in another way.
    let mut joined = Vec::from_iter(files.iter().map(|(_, bytes)| &bytes[..])).concat();
    joined.truncate(10 << 20);
    let small = files.into_iter().filter(|(_, bytes)| bytes.len() < 2 << 20);
    for (name, original) in small.chain([("all of them".into(), joined)]) {
        for bits in [12, 16] {
            let theirs = ncompress(&tool, bits, &original);
            assert!(compress(bits).compress(&original) == theirs, "{name} at {bits} bits");
            compress(16).assert_restores(&theirs, &original, &name);
        }
    }
}

#[needs(compress, gzip)]
#[test]
fn every_width_is_exchanged_with_the_tools() {
    let (tool, gzip) = (Tool::find("compress"), Tool::find("gzip"));
    for (name, original) in awkward_inputs() {
        for bits in 9..=16 {
            let ours = compress(bits).compress(&original);
            assert!(tool.pipe(&["-dc"], &ours) == original, "uncompress: {name}, {bits} bits");
            assert!(gzip.pipe(&["-dc"], &ours) == original, "gzip: {name}, {bits} bits");

            let theirs = ncompress(&tool, bits, &original);
            // ncompress 4.2.4 cannot read its own -b9 output once the table has filled.
            if bits > 9 || tool.run(&["-dc"], &theirs).stdout == original {
                compress(16).assert_restores(&theirs, &original, name);
            }
        }
    }
}

#[needs(compress)]
#[test]
fn a_file_may_end_where_the_width_changes() {
    let tool = Tool::find("compress");
    for length in (250..265).chain(765..780) {
        let original = noise(1, length);
        let ours = compress(16).compress(&original);
        assert_eq!(ours, ncompress(&tool, 16, &original));
        compress(16).assert_restores(&ours, &original, "noise");
    }
}

/// A .Z file without block mode, and what it holds.
fn file_from_before_block_mode() -> (Vec<u8>, Vec<u8>) {
    // 256 is an ordinary code, and 257 codes of 9 bits leave seven to skip.
    let codes = [97, 256].into_iter().chain([98; 255]).chain([0; 7]).map(|code| (code, 9));
    let packed = z_file(16, codes.chain([(99, 10)]));
    let original = [&b"aaa"[..], &[b'b'; 255], b"c"].concat();
    (packed, original)
}

#[test]
fn files_from_before_block_mode_are_read() {
    let (packed, original) = file_from_before_block_mode();
    compress(16).assert_restores(&packed, &original, "an old file");
}

#[needs(gzip)]
#[test]
fn gzip_agrees_on_the_file_from_before_block_mode() {
    let (packed, original) = file_from_before_block_mode();
    assert_eq!(Tool::find("gzip").pipe(&["-dc"], &packed), original);
}

#[test]
fn damage_that_the_format_shows_is_refused() {
    let cases = [
        Vec::new(),
        vec![0x1f, 0x9d],
        z_file(0x80 | 17, []),
        z_file(0x80 | 8, []),
        z_file(0x90, [(257, 9)]),
        z_file(0x90, [(97, 9), (258, 9)]),
        z_file(0x90, [(97, 8)]),
    ];
    for input in cases {
        assert!(matches!(compress(16).decompress(&input, 99), Err(Error::Damaged(_))), "{input:?}");
    }
}
