use ltcb_glz::{Error, FAMILIES, Options};
use ltcb_testkit::{bytes, check_codec, check_framing, check_specs, for_all, noise, prose};

use crate::{compress, decompress, dna, options, records, sales, wrapped};

#[test]
fn the_default_keeps_the_contract() {
    check_specs(FAMILIES, "glz glz:model=classes", &[check_codec, check_framing]);
}

#[test]
fn any_bytes_round_trip_whatever_is_forced_or_turned_off() {
    for keys in [
        "caps=on,utf8=on",
        "caps=off,utf8=on,words=off",
        "delta=on",
        "instances=off,ergodic=off,cost=0",
        "mtf=off,space=off,order1=off,power=0",
        "model=classes",
        "model=classes,caps=on,utf8=on,cost=0",
        "model=classes,instances=off,ergodic=off,delta=on",
        "model=classes,mtf=off,order1=off,score=most-frequent",
        "passes=0,rounds=0",
        "passes=0,model=classes,lines=on",
        "lines=on,columns=on,caps=on",
        "score=most-compressive",
        "score=most-frequent",
        "score=longest-first",
    ] {
        for_all(12, bytes(), |input| drop(compress(&input, &options(6, keys))));
    }
}

#[test]
fn random_bytes_grow_by_under_16() {
    for length in [0, 1, 100, 300_000] {
        assert!(compress(&noise(1, length), &Options::default()).len() < length + 16);
    }
}

/// Each of these is long enough that quadratic work would never finish.
#[test]
fn highly_repetitive_data_all_but_vanishes() {
    let (mut shorter, mut fibonacci) = (b"b".to_vec(), b"a".to_vec());
    while fibonacci.len() < 400_000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    for input in [vec![b'x'; 500_000], b"ab".repeat(250_000), b"to be ".repeat(80_000), fibonacci] {
        for level in [1, 5, 9] {
            let size = compress(&input, &Options::level(level)).len();
            assert!(size < input.len() / 1000, "{size} bytes at level {level}");
        }
    }
}

#[test]
fn a_second_copy_is_one_rule_and_costs_next_to_nothing() {
    for once in [prose(2, 100_000), noise(2, 100_000)] {
        let size = |input: &[u8]| compress(input, &Options::default()).len();
        assert!(size(&once.repeat(2)) < size(&once) * 103 / 100);
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    for (input, model) in [(prose(4, 300_000), "classes"), (records(50_000), "characters")] {
        let [one, three] = [1, 3].map(|threads| {
            compress(&input, &options(6, &format!("model={model},threads={threads}")))
        });
        assert!(one == three);
        assert!(decompress(&one, 1).unwrap() == input);
    }
}

#[test]
fn damage_anywhere_in_a_long_stream_is_an_error_on_one_thread_or_two() {
    let text = prose(5, 300_000);
    for (input, keys) in [
        (&text, "model=characters"),
        (&text, "model=classes"),
        (&wrapped(&text), "lines=on"),
        (&sales(1, 3000), "columns=on"),
        (&dna(1, 300_000), ""),
    ] {
        let whole = compress(input, &options(2, keys));
        for (index, at) in (1..whole.len()).step_by(whole.len() / 24).enumerate() {
            let mut damaged = whole.clone();
            damaged[at] ^= 1 << (index % 8);
            assert!(decompress(&damaged, 1 + index % 2).is_err(), "{keys} {at}");
            assert!(decompress(&whole[..at], 1 + index % 2).is_err(), "{keys} {at}");
        }
    }
}

#[test]
fn a_rule_too_long_for_classes_goes_by_characters() {
    let has_classes = |length| {
        // Each copy is one rule. The flags follow the version and a length of four bytes.
        let input = [vec![b'x'; length], noise(6, 100)].concat().repeat(2);
        compress(&input, &options(2, "model=classes,delta=off"))[5] >> 7 == 1
    };
    assert!(has_classes(2_000_000) && !has_classes(17_000_000));
}

#[test]
fn a_newer_version_and_a_huge_declared_length_are_refused() {
    let newer = [4, 0, 0, 0, 0, 0];
    assert!(matches!(decompress(&newer, 1), Err(Error::NewerVersion { found: 4, .. })));
    let huge = [1, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01, 0xfb];
    assert!(matches!(decompress(&huge, 1), Err(Error::OutputTooLarge { .. })));
}

#[test]
fn levels_1_5_and_9_never_grow() {
    let check = |input: &[u8]| {
        let sizes = [1, 5, 9].map(|level| compress(input, &Options::level(level)).len());
        assert!(sizes[0] >= sizes[1] && sizes[1] >= sizes[2], "{sizes:?}");
    };
    for_all(24, bytes(), |input| check(&input));
    for input in [wrapped(&prose(3, 70_000)), sales(2, 500), records(12_000), b"abc".repeat(30_000)]
    {
        check(&input);
    }
}

#[test]
fn letters_come_back_with_any_exceptions() {
    for seed in 0..24 {
        let count = [2, 4, 5, 6, 16, 32, 33, 64][seed as usize % 8];
        let even =
            noise(seed, 300_001).into_iter().filter(|n| usize::from(*n) < 256 / count * count);
        let mut text = Vec::from_iter(even.map(|n| b'0' + n % count as u8));
        // At both ends, side by side, and at the end of a chunk.
        for at in [0, 1, 70_000, (1 << 18) + 3, text.len() - 1].into_iter().take(seed as usize % 6)
        {
            let at = at.min(text.len() - 1);
            text[at] = b'\n';
        }
        let bits = 8.0 * compress(&text, &Options::level(1)).len() as f64 / text.len() as f64;
        assert!(bits < 1.005 * (count as f64).log2(), "{count} letters take {bits} bits each");
    }
}
