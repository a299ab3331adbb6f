use ltcb_testkit::{Tool, awkward_inputs, bytes, corpus, for_all, needs};

use crate::subject;

#[needs(data, gzip)]
#[test]
fn gzip_reads_it() {
    let gzip = Tool::find("gzip");
    let pack = subject("pack", &[]);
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
fn codes_are_at_most_24_bits() {
    let (pack, original) = (subject("pack", &[]), deepest_tree());
    let packed = pack.compress(&original);
    assert!(packed[6] <= 24);
    pack.assert_restores(&packed, &original, "the deepest tree");
}

#[test]
fn writes_the_file_worked_out_by_hand() {
    // a is 1, b is 00 and the end is 01.
    let file = [0x1f, 0x1e, 0, 0, 0, 4, 2, 1, 0, b'a', b'b', 0b1100_1010];
    assert_eq!(subject("pack", &[]).compress(b"aaba"), file);
}
