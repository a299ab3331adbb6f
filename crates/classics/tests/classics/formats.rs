//! The codecs whose formats are our own.

use ltcb_classics::FAMILIES;
use ltcb_codec::Error;
use ltcb_testkit::{
    Subject, check_codec, check_framing, check_specs, check_with_dictionary, noise, prose,
};

use crate::of_spec;

pub const GOLDEN_TEXT: &[u8] = b"the cat, the hat, the cat in the hat";

/// Each codec's stream for [`GOLDEN_TEXT`], and its size for a longer input. If either changes, the
/// format has changed and needs a new version.
const GOLDEN: &[(&str, &str, usize)] = &[
    ("order0", "01248b93f37366ce5b43df3953e372820946f6aa8f677ecf", 44253),
    ("dmc:mem=16M", "01248080018b979adf9c9e0bea626d1af32f8cdc4c659118950b", 20363),
    (
        "bred:block=1M",
        "01248008223b69a7d9a00000000100800000000000005c64208e3ac46dc45f0ceb8159569a00",
        19333,
    ),
    ("ppmc", "01240580801074b48e2576c586cb9121a231d7163b2328cc", 17420),
    ("sequitur", "012404023ad6e2d0c4c684e899a661086381b293c7f25c5e688e2bf6", 20479),
    ("repair", "012404023ad6e2bcd00f2195254423a0f4a1e05c5938b191044e84ec", 16465),
    ("cm", "0124800299c09c53bb6d58ae57d4c505060c00cf1d542b91b5209a1f", 13578),
];

fn by_default(spec: &str) -> Subject {
    of_spec(spec.split(':').next().unwrap())
}

#[test]
fn all_keep_the_contract() {
    let specs =
        "pack order0 dmc bred bred:block=1K ppmc ppmc:order=16,mem=1K sequitur repair cm cm:1";
    check_specs(FAMILIES, specs, &[check_codec, check_framing]);
    check_specs(FAMILIES, "compress:bits=9 compress:bits=12 compress:bits=16", &[check_codec]);
    check_specs(FAMILIES, "cm ppmc", &[check_with_dictionary]);
}

#[test]
fn streams_decode_whatever_settings_wrote_them() {
    let original = [prose(1, 30_000), noise(2, 30_000), prose(3, 9000), prose(1, 30_000)].concat();
    for spec in ["dmc:mem=20000", "bred:block=5000", "ppmc:order=0", "ppmc:mem=20000", "cm:mem=1M"]
    {
        let (packed, usual) = (of_spec(spec).compress(&original), by_default(spec));
        assert!(packed.len() > usual.compress(&original).len() + 100, "{spec} is ignored");
        usual.assert_restores(&packed, &original, spec);
    }
}

#[test]
fn formats_stay_as_they_are() {
    let longer = [prose(1, 40_000), vec![0; 70_000], noise(2, 2000), prose(1, 9000)].concat();
    for &(name, stream, size) in GOLDEN {
        let codec = of_spec(name);
        let written = (hex::encode(codec.compress(GOLDEN_TEXT)), codec.compress(&longer).len());
        assert_eq!(written, (stream.into(), size), "{name}");
        by_default(name).assert_restores(&hex::decode(stream).unwrap(), GOLDEN_TEXT, name);
    }
}

#[test]
fn a_newer_version_is_refused() {
    for (name, ..) in GOLDEN {
        let newest = if *name == "cm" { 2 } else { 1 };
        let result = of_spec(name).decompress(&[newest + 1, 0, 0], 100);
        let expected = Error::NewerVersion { found: u64::from(newest) + 1, known: newest.into() };
        assert_eq!(result.unwrap_err().to_string(), expected.to_string(), "{name}");
    }
}

#[test]
fn a_false_length_is_damage_and_costs_little() {
    for (name, ..) in GOLDEN {
        let codec = by_default(name);
        let mut packed = codec.compress(GOLDEN_TEXT);
        packed.splice(1..2, [0xff, 0xff, 0xff, 0xff, 0x0f]);
        let mut output = Vec::new();
        let result = codec.codec.decompress(&packed, &mut output, u64::MAX);
        assert!(matches!(result, Err(Error::Damaged(_))), "{name}: {result:?}");
        assert!(output.capacity() < 1 << 24, "{name}");
    }
}
