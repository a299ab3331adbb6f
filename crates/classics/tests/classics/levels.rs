//! The levels of `cm` other than the default.

use ltcb_classics::FAMILIES;
use ltcb_codec::{Error, Family};
use ltcb_testkit::{
    Subject, bytes, check_framing, check_with_dictionary, corpus_file, family, for_all, needs,
    noise, prose,
};

use crate::formats::GOLDEN_TEXT;
use crate::of_spec;

/// Each level's stream for [`GOLDEN_TEXT`], and the size and a checksum of its stream for an input
/// that is long enough to store weights. If any changes, the format needs a new version.
const GOLDEN: [(i32, &str, usize, u32); 8] = [
    (1, "02240180023bca8d22fee7b71e974b8789ca11ce3936d7be1c8b67634b", 8779, 1879398075),
    (2, "02240280022b38419446ab06de0309fc3ac5e501fee61250ea8be78d", 8763, 2881546493),
    (3, "02240380023e11954929d6f514c337a05602e8292bb62da4712bb819", 8781, 3999290063),
    (4, "02240480024038e25798febaebf6a8d122de6b75f7b78d9b3a4fea9c", 8790, 1069357732),
    (6, "0224068008275146bb61b5836bb28ebc0f99299b6345", 8394, 2384473371),
    (7, "0224078008274ff93b65c1eecaa1f3974df1ea637c62", 8395, 3941929643),
    (8, "02240880082771f987e0b6d13fb11a2f308ca7e0258a", 8398, 3944201042),
    (9, "022409800827ec12c9543de3622498401b77119f5072", 8399, 1926574507),
];

fn cm() -> &'static Family {
    family(FAMILIES, "cm")
}

fn at(level: i32) -> Subject {
    of_spec(&format!("cm:{level}"))
}

#[test]
fn the_strong_model_keeps_the_contract() {
    // The levels above differ only in the width of the network.
    check_with_dictionary(cm(), Some(6), &[("mem", "1M")]);
    check_framing(cm(), Some(9), &[]);
}

#[test]
fn formats_stay_as_they_are() {
    let longer = [prose(1, 20_000), vec![0; 5000], noise(2, 2000), prose(1, 5000)].concat();
    let checksum =
        |bytes: &[u8]| bytes.iter().fold(0_u32, |sum, &b| sum.rotate_left(5) ^ u32::from(b));
    for (level, stream, size, sum) in GOLDEN {
        let (short, long) = (at(level).compress(GOLDEN_TEXT), at(level).compress(&longer));
        assert_eq!((&*hex::encode(&short), long.len(), checksum(&long)), (stream, size, sum));
        of_spec("cm").assert_restores(&short, GOLDEN_TEXT, "the golden text");
        let mut restored = Vec::new();
        of_spec("cm").codec.decompress(&long, &mut restored, u64::MAX).unwrap();
        assert!(restored == longer, "{level}");
    }
}

#[test]
fn any_mix_of_bytes_round_trips_with_stored_weights() {
    for_all(12, (bytes(), 0..=u8::MAX, 0..GOLDEN.len()), |(mut original, filler, index)| {
        original.truncate(3000);
        original.resize(9000, filler);
        at(GOLDEN[index].0).round_trip(&original);
    });
    for original in [vec![0; 9000], vec![u8::MAX; 9000]] {
        at(1).round_trip(&original);
    }
}

#[test]
fn damaged_weights_are_an_error_or_other_bytes() {
    let (codec, original) = (at(1), prose(1, 9000));
    let packed = codec.compress(&original);
    for position in 0..60 {
        assert!(matches!(codec.decompress(&packed[..position], 9000), Err(Error::Damaged(_))));
        let mut altered = packed.clone();
        altered[position] ^= 0x84;
        assert!(codec.decompress(&altered, 9000).ok().as_ref() != Some(&original), "{position}");
    }
}

#[test]
fn every_level_takes_mem_and_a_dictionary() {
    let (primer, message) = (noise(1, 2000), [noise(1, 2000).repeat(4), prose(2, 200)].concat());
    for (level, ..) in GOLDEN {
        let primed = Subject::with_dictionary(cm(), Some(level), &[("mem", "1M")], &primer);
        let packed = primed.round_trip(&message);
        assert!(packed.len() < message.len() / 10, "{primed} wrote {} bytes", packed.len());
    }
}

#[test]
fn the_default_level_is_recorded_as_it_was_before_there_were_levels() {
    let recorded = |level| cm().params(level, &[]).unwrap().to_string();
    let expected = ["cm:mem=256M", "cm:mem=256M", "cm:9,mem=1G"];
    assert_eq!([None, Some(5), Some(9)].map(recorded), expected);
}

/// PAQ8h's sizes are published in Table 2 of the paper on text pre-processing.
#[needs(data)]
#[test]
fn level_9_is_under_paq8h_and_level_1_is_near_the_default() {
    for (file, paq8h) in [("alice29.txt", 35_223), ("asyoulik.txt", 33_176)] {
        let original = &corpus_file("cantrbry", file);
        let [fast, usual, strong] = [1, 5, 9].map(|level| at(level).compress(original).len());
        assert!(strong <= paq8h && 100 * fast <= 106 * usual, "{file}: {fast}, {usual}, {strong}");
    }
}
