use std::fs;

use ltcb_baselines::FAMILIES;
use ltcb_testkit::{Subject, Tool, awkward_inputs, check_with_dictionary, needs, noise, prose};

use crate::family;

#[test]
fn every_codec_with_the_key_keeps_the_contract() {
    for family in FAMILIES.iter().filter(|family| family.trainer.is_some()) {
        let levels: &[i32] = if family.name == "lz4" { &[1, 2, 9] } else { &[3] };
        for (level, raw) in levels.iter().flat_map(|level| [(*level, "off"), (*level, "on")]) {
            check_with_dictionary(family, Some(level), &[("raw", raw)]);
            let codec = Subject::with_dictionary(family, Some(level), &[("raw", raw)], &record(1));
            awkward_inputs().iter().for_each(|(_, original)| drop(codec.round_trip(original)));
        }
    }
}

/// Records that share their field names and little else.
fn record(seed: u64) -> Vec<u8> {
    let names = prose(0, 400);
    let fields = names
        .chunks(20)
        .zip(0..)
        .map(|(name, field)| [name, b": ", &noise(100 * seed + field, 3), b"\n"].concat());
    fields.flatten().collect()
}

fn trained(name: &str, max_bytes: usize) -> Vec<u8> {
    let samples = Vec::from_iter((0..300).map(record));
    family(name).trainer.unwrap()(&Vec::from_iter(samples.iter().map(Vec::as_slice)), max_bytes)
        .unwrap()
}

#[test]
fn a_trained_dictionary_fits_its_size_and_helps_an_unseen_record() {
    for family in FAMILIES.iter().filter(|family| family.trainer.is_some()) {
        let dictionary = trained(family.name, 2000);
        assert!((1..=2000).contains(&dictionary.len()) && dictionary == trained(family.name, 2000));
        let with = Subject::with_dictionary(family, None, &[], &dictionary).compress(&record(999));
        let without = Subject::new(family, None, &[]).compress(&record(999));
        assert!(with.len() < without.len() * 2 / 3, "{}: {}", family.name, with.len());
    }
    assert!(trained("gzip", 1 << 20).len() <= 32 << 10);
}

#[needs(zstd, lz4)]
#[test]
fn the_tools_use_our_dictionaries_as_we_do() {
    for name in ["zstd", "lz4"] {
        let (dictionary, tool) = (trained(name, 4000), Tool::find(name));
        let path = format!("{}/{name}.dictionary", env!("CARGO_TARGET_TMPDIR"));
        fs::write(&path, &dictionary).unwrap();
        let (codec, message) =
            (Subject::with_dictionary(family(name), None, &[], &dictionary), record(999));
        assert_eq!(tool.pipe(&["-dc", "-D", &path], &codec.compress(&message)), message);
        codec.assert_restores(&tool.pipe(&["-c", "-D", &path], &message), &message, name);
    }
}

#[needs(python3)]
#[test]
fn deflate_with_a_dictionary_is_the_zlib_format() {
    let (dictionary, message) = (trained("gzip", 4000), record(999));
    let packed =
        Subject::with_dictionary(family("gzip"), None, &[], &dictionary).compress(&message);
    let script = format!(
        "import sys, zlib; data = sys.stdin.buffer.read(); n = {}; \
         sys.stdout.buffer.write(zlib.decompressobj(zdict=data[:n]).decompress(data[n:]))",
        dictionary.len()
    );
    let input = [dictionary, packed].concat();
    assert_eq!(Tool::find("python3").pipe(&["-c", &script], &input), message);
}
