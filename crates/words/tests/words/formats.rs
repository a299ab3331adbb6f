//! Streams that every later release must read.

use ltcb_codec::Error;
use ltcb_testkit::prose;

use crate::{spec, wrapped};

const GOLDEN_TEXT: &[u8] =
    "The XMLParser rotates; the rotate,the café\x04\x05 rotate (rotate)the café".as_bytes();

/// Each spec, its size for a longer input, and its stream for [`GOLDEN_TEXT`].
const GOLDEN: &str = "
    caps:when=always+store 60797
        027468652003786d6c0270617273657220726f74617465733b2074686520726f746174652c74686520636166c3a9040520726f746174652028726f746174652974686520636166c3a912
    caps:when=always,flags=3+store 60797
        027468652003786d6c7004617273657220726f74617465733b2074686520726f746174652c74686520636166c3a901040520726f746174652028726f746174652974686520636166c3a913
    dict:min=2+store 34564
        0063616600726f746174650074686500c3a92054686520584d4c5061727365722081733b208220812c822080830405052081202881298220808311
    dict:min=2,codewords=64+store 34972
        0063616600726f746174650074686500c3a92054686520584d4c5061727365722081733b208220812c822080830405052081202881298220808312
    words 19393
        0146000ffdbab0e73752dce2331c3422226791073ce89d41602de6eb83867ef08c0c052d4d02def24ad5fa558a0dff029288
    words:model=3-gram 29482
        0146030d6fd774656a3015ec6045aa2e92cb487c82e929200aa8c226c7b39d178b1d500f53671d47678c6d509f6f6a4066cd1251f7f3b26d20694298
    words:model=once-2-gram 19871
        0146070bfdbab0e73752dceb0c0ccacf7d8f0e48c9def7e8069a9723c52cdbe644158e19b935b13a80ff2c72c84c5bc0a2612e955ca3209c
    words:model=spaces 16746
        01460c417fc98096af648344adb9e19177948d8ec55015020cbba836c17b53ade1bc665979d72ae228dd9455e65b1a7c32
    words:model=stems 19396
        01460d7fd594c21c46e48d12f61fbc464b2fdba25585a563ad99f0aa6bed709d34832e56072d6743d672807a4790498d22cf
    words:model=capitals 18901
        01460e2886eb9038207669c341a374787d3fdd922aaaac98e9cafd5a66b0cf6d2b6b50024e5a8411deb3022ac63636a0fbf638
    words:model=rarer-case 18929
        01460f61af260256b46f12d0e0b18b61022de008ca092e576d622c5577aee4a16279cf1eb26aff7f200985b26affa31f1d
";

#[test]
fn formats_stay_as_they_are() {
    let longer = prose(1, 60_000);
    for &[name, size, stream] in Vec::from_iter(GOLDEN.split_whitespace()).as_chunks().0 {
        let codec = spec(name);
        let written = (hex::encode(codec.compress(GOLDEN_TEXT)), codec.compress(&longer).len());
        assert_eq!(written, (stream.into(), size.parse().unwrap()), "{name}");
        codec.assert_restores(&hex::decode(stream).unwrap(), GOLDEN_TEXT, "the golden text");
    }
}

#[test]
fn the_format_of_joined_lines_stays_as_it_is() {
    const STREAM: &str = "00616e640063617400686174007468652083208120802083208220802083208120802083\
        208220802083208120802083208220802083200d0a810a117e8002000000000000002b21";
    let text =
        b"the cat and the hat and the cat and the\n  hat and the cat and the hat and the \r\ncat\n";
    let codec = spec("dict:min=2,lines=join+store");
    let longer = codec.compress(&wrapped(&prose(1, 60_000), 60, b"\n"));
    assert_eq!((hex::encode(codec.compress(text)), longer.len()), (STREAM.into(), 34_593));
    spec("dict+store").assert_restores(&hex::decode(STREAM).unwrap(), text, "the golden text");
}

#[test]
fn a_newer_version_is_refused() {
    for (name, stream, newest) in
        [("words", [2, 0], 1), ("caps+store", [0, 0x20], 1), ("dict+store", [0, 0x30], 2)]
    {
        let result = spec(name).decompress(&stream, 100);
        let expected = Error::NewerVersion { found: newest + 1, known: newest };
        assert_eq!(result.unwrap_err().to_string(), expected.to_string(), "{name}");
    }
}

#[test]
fn a_false_length_is_damage_and_costs_little() {
    let (words, mut output) = (spec("words"), Vec::new());
    let mut packed = words.compress(GOLDEN_TEXT);
    packed.splice(1..2, [0xff, 0xff, 0xff, 0xff, 0x03]);
    let result = words.codec.decompress(&packed, &mut output, u64::MAX);
    assert!(matches!(result, Err(Error::Damaged(_))), "{result:?}");
    assert!(output.capacity() < 1 << 16);
}
