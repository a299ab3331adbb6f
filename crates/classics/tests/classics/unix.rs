//! `compress` and `pack`, beside the programs that read and write their formats.

use ltcb_codec::Error;
use ltcb_testkit::{Subject, Tool, awkward_inputs, bytes, corpus, for_all, needs, noise};

use crate::of_spec;

fn compress(bits: u32) -> Subject {
    of_spec(&format!("compress:bits={bits}"))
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
    let files: Vec<_> = ["cantrbry", "calgary"].into_iter().flat_map(corpus).collect();
    // Over 8M, where the ratio is rounded in another way.
    let joined = Vec::from_iter(files.iter().map(|(_, bytes)| &bytes[..])).concat().repeat(2);
    for (name, original) in
        files.into_iter().chain([("all of them".into(), joined[..9 << 20].into())])
    {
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
        assert_eq!(compress(16).round_trip(&original), ncompress(&tool, 16, &original));
    }
}

#[needs(gzip)]
#[test]
fn files_from_before_block_mode_are_read_as_gzip_reads_them() {
    // 256 is an ordinary code, and 257 codes of 9 bits leave seven to skip.
    let codes = [97, 256].into_iter().chain([98; 255]).chain([0; 7]).map(|code| (code, 9));
    let packed = z_file(16, codes.chain([(99, 10)]));
    let original = [&b"aaa"[..], &[b'b'; 255], b"c"].concat();
    compress(16).assert_restores(&packed, &original, "an old file");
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

#[needs(data, gzip)]
#[test]
fn gzip_reads_pack() {
    let gzip = Tool::find("gzip");
    let pack = of_spec("pack");
    let check = |original: Vec<u8>| {
        assert!(gzip.pipe(&["-dc"], &pack.compress(&original)) == original);
    };
    awkward_inputs().into_iter().for_each(|(_, original)| check(original));
    corpus("cantrbry").into_iter().for_each(|(_, original)| check(original));
    for_all(24, bytes(), check);
    check(deepest_tree());
}

/// Each byte is as common as the two before it together, which asks for codes of 27 bits.
fn deepest_tree() -> Vec<u8> {
    let counts = std::iter::successors(Some((2, 3)), |&(a, b)| Some((b, a + b)));
    (1..27).zip(counts).flat_map(|(byte, (count, _))| vec![byte; count]).chain([0]).collect()
}

#[test]
fn the_codes_of_pack_are_at_most_24_bits() {
    assert!(of_spec("pack").round_trip(&deepest_tree())[6] <= 24);
}

#[test]
fn pack_writes_the_file_worked_out_by_hand() {
    // a is 1, b is 00 and the end is 01.
    let file = [0x1f, 0x1e, 0, 0, 0, 4, 2, 1, 0, b'a', b'b', 0b1100_1010];
    assert_eq!(of_spec("pack").compress(b"aaba"), file);
}
